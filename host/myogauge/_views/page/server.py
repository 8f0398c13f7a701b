"""The live page of one Station."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from aiohttp import web

from myogauge._session.station import Station

from .hosting import StaticFiles, hosted
from .news import NewsSocket

STATIC = Path(__file__).with_name("static")


def serve(station: Station, port: int = 0) -> AbstractContextManager[str]:
    """Yields the page's address. With port 0, any free one is taken."""

    def follow() -> Iterator[dict[str, Any]]:
        seen = 0
        while True:
            news, seen = station.live.news(seen)
            yield news

    app, closing = web.Application(), threading.Event()
    app.router.add_get("/news", NewsSocket(follow, station.command, closing).converse)
    app.router.add_get("/{name:.*}", StaticFiles({"": STATIC}).get)
    return hosted(app, closing, port)
