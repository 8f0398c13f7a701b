"""Who may reach the app, and what answers them.

Every address starts with the token. A cookie would not do: a browser sends it to any port of this
computer, another user's server included.
"""

import logging
import secrets
import tempfile
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Middleware

from myogauge._core.errors import MyogaugeError, refusal_of
from myogauge._session.library import Library
from myogauge._views.page import server as page
from myogauge._views.page.hosting import HEADERS, Handler, StaticFiles, hosted
from myogauge._views.page.news import NewsSocket

from .files import Files
from .messages import for_the_app
from .people import People
from .recording import Recorder
from .sessions import Sessions
from .worker import Worker

_STATIC = {"": Path(__file__).with_name("static"), "page/": page.STATIC}
_LINK = '<!doctype html><meta http-equiv="refresh" content="0; url={}"><title>Myogauge</title>'


@contextmanager
def serve_app(library: Library, quitting: threading.Event, port: int = 0) -> Iterator[str]:
    """Yields the address, with its token. The page's Quit sets ``quitting``."""

    async def quit_app(_: web.Request) -> web.Response:
        quitting.set()
        return web.json_response({})

    token, has_closed = secrets.token_urlsafe(24), threading.Event()
    with tempfile.TemporaryDirectory(prefix="myogauge-", ignore_cleanup_errors=True) as folder:
        worker, files = Worker(library.folder), Files(Path(folder))
        recorder = Recorder(library, worker, files)
        routes = web.Application()
        routes.add_routes(
            [
                *People(library, worker, files, recorder).routes(),
                *Sessions(library, worker, files, recorder).routes(),
                *recorder.routes(),
                web.post("/api/quit", quit_app),
                web.get("/files/{key}", files.download),
                web.get(
                    "/news", NewsSocket(recorder.follow, recorder.command, has_closed).converse
                ),
                web.get("/{name:.*}", StaticFiles(_STATIC).get),
            ]
        )
        app = web.Application(middlewares=[_needing(token), _errors_in_words])
        app.add_subapp(f"/{token}/", routes)
        with hosted(app, has_closed, port) as address, closing(worker), closing(recorder):
            yield f"{address}?token={token}"


@contextmanager
def private_link(address: str) -> Iterator[str]:
    """A file that leads to ``address``. Any user can read what a browser was started with."""
    with tempfile.TemporaryDirectory(prefix="myogauge-") as folder:  # Only its owner may enter.
        link = Path(folder, "open.html")
        link.write_text(_LINK.format(address), encoding="utf-8")
        yield link.as_uri()


def _needing(token: str) -> Middleware:
    def is_token(text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), token.encode())

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        if request.path == "/" and is_token(request.query.get("token", "")):
            raise web.HTTPFound(f"/{token}/", headers=HEADERS)
        if not is_token(request.path[1:].partition("/")[0]):
            raise web.HTTPForbidden(text="Open the address that Myogauge printed when it started.")
        return await handler(request)

    return check


@web.middleware
async def _errors_in_words(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        response = await handler(request)
    except web.HTTPException:
        raise
    except MyogaugeError as error:
        response = web.Response(status=400, text=for_the_app(str(error)))
    except OSError as error:
        response = web.Response(status=400, text=refusal_of(error))
    except Exception as error:
        logging.getLogger(__name__).exception("A request failed.")
        text = f"Myogauge failed ({error!r}). Report what its terminal says."
        response = web.Response(status=500, text=text)
    if not response.prepared:
        response.headers.update({**HEADERS, **response.headers})
    return response
