"""The websocket that keeps each open page up to date, and takes its commands."""

import asyncio
import json
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from aiohttp import WSMsgType, web

from myogauge._core.errors import InputError

from .hosting import NEWS_EVERY_S

_MAX_MESSAGE_BYTES = 4096
_MAX_PAGES = 20


class NewsSocket:
    """``follow`` gives one page's news without end, and ``command`` is a Station's."""

    def __init__(
        self,
        follow: Callable[[], Iterator[dict[str, Any]]],
        command: Callable[[str, Any], None],
        closing: threading.Event,
    ) -> None:
        self._follow, self._command, self._closing = follow, command, closing
        self._open_pages = 0

    async def converse(self, request: web.Request) -> web.WebSocketResponse:
        if self._open_pages >= _MAX_PAGES:
            raise web.HTTPServiceUnavailable(text=f"Close one of the {_MAX_PAGES} open pages.")
        page = web.WebSocketResponse(max_msg_size=_MAX_MESSAGE_BYTES, compress=False)
        await page.prepare(request)
        self._open_pages += 1
        self._command("opened", None)
        sending = asyncio.create_task(self._send_news(page))
        try:
            async for message in page:
                if message.type == WSMsgType.TEXT:
                    self._obey(message.data)
        finally:
            self._open_pages -= 1
            sending.cancel()
        return page

    async def _send_news(self, page: web.WebSocketResponse) -> None:
        news = self._follow()
        with suppress(ConnectionError):
            while True:
                is_last = self._closing.is_set()
                await page.send_json({**next(news), "is_last": is_last})
                if is_last:
                    await page.close()
                    return
                await asyncio.sleep(NEWS_EVERY_S)

    def _obey(self, text: str) -> None:
        with suppress(ValueError, InputError):
            match json.loads(text):
                case {"command": "start" | "stop" | "close" as name}:
                    self._command(name, None)
                case {"command": "mark", "text": str(note)}:
                    self._command("mark", note.strip() or "marker")
                case {"command": "repeat", "step": int(step)}:
                    self._command("repeat", step)
