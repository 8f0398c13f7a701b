"""A server on loopback, on a thread of its own, so that a browser cannot stall a recording."""

import asyncio
import re
import socket
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from aiohttp import web

from myogauge._core.errors import InputError

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

NEWS_EVERY_S = 0.1
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
}
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_INCLUDE = re.compile(r"<!-- include (\S+) -->")


@contextmanager
def hosted(app: web.Application, closing: threading.Event, port: int = 0) -> Iterator[str]:
    """Yields the address, and sets ``closing`` on the way out. Port 0 is any free one."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise InputError(f"Port {port} cannot be used ({error}). Leave out --port.") from error
    app.middlewares.insert(0, _refuse_strangers)
    thread = threading.Thread(target=lambda: asyncio.run(_run(app, listener, closing)), daemon=True)
    thread.start()
    try:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
    finally:
        closing.set()
        thread.join()


class StaticFiles:
    """Only the files found at the start are served, each by its folder's prefix and its name."""

    def __init__(self, folders: dict[str, Path]) -> None:
        self._paths = {
            prefix + path.name: path
            for prefix, folder in folders.items()
            for path in folder.rglob("*")
            if path.suffix in _TYPES
        }

    async def get(self, request: web.Request) -> web.Response:
        path = self._paths.get(request.match_info["name"] or "index.html")
        if path is None:
            raise web.HTTPNotFound
        return web.Response(
            text=self._text(path), content_type=_TYPES[path.suffix], headers=HEADERS
        )

    def _text(self, path: Path) -> str:
        text = path.read_text("utf-8")
        return _INCLUDE.sub(lambda found: self._text(self._paths[found[1]]), text)


async def _run(app: web.Application, listener: socket.socket, closing: threading.Event) -> None:
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
    await runner.setup()
    await web.SockSite(runner, listener).start()
    while not closing.is_set():
        await asyncio.sleep(NEWS_EVERY_S)
    await asyncio.sleep(2 * NEWS_EVERY_S)  # The last news gets out.
    await runner.cleanup()


@web.middleware
async def _refuse_strangers(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Another site's script has a foreign Origin, or with a rebound name a foreign Host."""
    _, port = request.get_extra_info("sockname", (None, None))
    host, origin = request.headers.get("Host"), request.headers.get("Origin")
    if host not in (f"127.0.0.1:{port}", f"localhost:{port}") or origin not in (
        None,
        f"http://{host}",
    ):
        raise web.HTTPForbidden(text="Open the address that Myogauge printed.")
    return await handler(request)
