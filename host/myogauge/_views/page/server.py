"""A server on loopback, on a thread of its own, so that a browser cannot stall a recording."""

import asyncio
import json
import socket
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from aiohttp import WSMsgType, web

from myogauge._core.errors import InputError
from myogauge._session.station import Station

_STATIC = Path(__file__).with_name("static")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_NEWS_EVERY_S = 0.1
_MAX_MESSAGE_BYTES = 4096
_MAX_PAGES = 20
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


@contextmanager
def serve(station: Station, port: int = 0) -> Iterator[str]:
    """Yields the page's address. With port 0, any free one is taken."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise InputError(f"Port {port} cannot be used ({error}). Leave out --port.") from error
    port, closing = listener.getsockname()[1], threading.Event()
    page = _Page(station, port, closing)
    thread = threading.Thread(target=lambda: asyncio.run(page.run(listener)), daemon=True)
    thread.start()
    try:
        yield f"http://127.0.0.1:{port}/"
    finally:
        closing.set()
        thread.join()


class _Page:
    def __init__(self, station: Station, port: int, closing: threading.Event) -> None:
        self._station, self._closing = station, closing
        self._hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}
        self._files = {path.name: path for path in _STATIC.rglob("*") if path.suffix in _TYPES}
        self._open_pages = 0

    async def run(self, listener: socket.socket) -> None:
        app = web.Application(middlewares=[self._refuse_strangers])
        app.add_routes([web.get("/news", self._converse), web.get("/{name:.*}", self._file)])
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
        await runner.setup()
        await web.SockSite(runner, listener).start()
        while not self._closing.is_set():
            await asyncio.sleep(_NEWS_EVERY_S)
        await asyncio.sleep(2 * _NEWS_EVERY_S)  # The last news gets out.
        await runner.cleanup()

    @web.middleware
    async def _refuse_strangers(
        self, request: web.Request, handler: _Handler
    ) -> web.StreamResponse:
        """Another site's script has a foreign Origin, or with a rebound name a foreign Host."""
        host = request.headers.get("Host")
        if host not in self._hosts or request.headers.get("Origin") not in (None, f"http://{host}"):
            raise web.HTTPForbidden(text="Open the address that Myogauge printed.")
        return await handler(request)

    async def _file(self, request: web.Request) -> web.Response:
        path = self._files.get(request.match_info["name"] or "index.html")
        if path is None:
            raise web.HTTPNotFound
        kind = _TYPES[path.suffix]
        return web.Response(
            body=path.read_bytes(), content_type=kind, charset="utf-8", headers=_HEADERS
        )

    async def _converse(self, request: web.Request) -> web.WebSocketResponse:
        if self._open_pages >= _MAX_PAGES:
            raise web.HTTPServiceUnavailable(text=f"Close one of the {_MAX_PAGES} open pages.")
        page = web.WebSocketResponse(max_msg_size=_MAX_MESSAGE_BYTES, compress=False)
        await page.prepare(request)
        self._open_pages += 1
        self._station.command("opened")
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
        seen = 0
        with suppress(ConnectionError):
            while True:
                is_last = self._closing.is_set()
                news, seen = self._station.live.news(seen)
                await page.send_json({**news, "is_last": is_last})
                if is_last:
                    await page.close()
                    return
                await asyncio.sleep(_NEWS_EVERY_S)

    def _obey(self, text: str) -> None:
        with suppress(ValueError, InputError):
            match json.loads(text):
                case {"command": "start" | "stop" | "close" as name}:
                    self._station.command(name)
                case {"command": "mark", "text": str(note)}:
                    self._station.command("mark", note.strip() or "marker")
                case {"command": "repeat", "step": int(step)}:
                    self._station.command("repeat", step)
