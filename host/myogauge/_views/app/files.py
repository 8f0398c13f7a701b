"""Files on their way to or from the browser. They are named here, never by a user."""

import re
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from aiohttp import web

from myogauge._core.errors import MyogaugeError
from myogauge._session.library import Person

MAX_UPLOAD_BYTES = 1_000_000_000

_MOST_DOWNLOADS = 10
_CHUNK_BYTES = 1 << 18
_LONGEST_NAME = 120
_REPORT_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'"
)


class Files:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: dict[str, str] = {}

    def new_path(self, suffix: str) -> Path:
        return self._folder / (secrets.token_hex(8) + suffix)

    def offer(self, path: Path, person: Person, what: str = "") -> web.Response:
        """Answers with where to fetch ``path``, which the browser will save under their name."""
        name = ", ".join(filter(None, (person.name, what)))
        self._names[path.name] = re.sub(r"[^\w ,().-]", "_", name)[:_LONGEST_NAME] + path.suffix
        self.forget(keeping=_MOST_DOWNLOADS)
        return web.json_response({"url": f"files/{path.name}", "person": person.to_dict()})

    def forget(self, keeping: int = 0) -> None:
        while len(self._names) > keeping:
            oldest = next(iter(self._names))
            del self._names[oldest]
            with suppress(OSError):
                (self._folder / oldest).unlink()

    async def download(self, request: web.Request) -> web.FileResponse:
        if (key := request.match_info["key"]) not in self._names:
            raise web.HTTPNotFound(text="This file is no longer kept. Make it again.")
        shown = "inline" if key.endswith(".html") else "attachment"
        headers = {
            "Content-Disposition": f"{shown}; filename*=UTF-8''{quote(self._names[key])}",
            "Content-Security-Policy": _REPORT_POLICY,
        }
        return web.FileResponse(self._folder / key, headers=headers)

    @asynccontextmanager
    async def upload(self, request: web.Request, name: str) -> AsyncIterator[Path]:
        """Yields the request's body as a file. An error about that file calls it ``name``."""
        _check_size(request.content_length or 0)
        suffix = re.search(r"\.[A-Za-z0-9]{1,8}\Z", name)
        path = self.new_path(suffix[0] if suffix else "")
        try:
            with path.open("xb") as file:
                async for chunk in request.content.iter_chunked(_CHUNK_BYTES):
                    _check_size(file.tell() + len(chunk))
                    file.write(chunk)
            yield path
        except MyogaugeError as error:
            raise type(error)(str(error).replace(str(path), name)) from None
        finally:
            path.unlink(missing_ok=True)


def _check_size(size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        text = f"The file is over {MAX_UPLOAD_BYTES / 1e9:g} GB. Export a shorter part of it."
        raise web.HTTPRequestEntityTooLarge(MAX_UPLOAD_BYTES, size, text=text)
