"""The routes that bring sessions in: the one appointment at a time, and files."""

import asyncio
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from aiohttp import web

from myogauge._core.errors import InputError
from myogauge._methods.analysis import Progress
from myogauge._session.amplifiers import find_amplifiers
from myogauge._session.appointment import Appointment
from myogauge._session.appointment.results import import_file
from myogauge._session.guide.protocol import bundled, load_protocol
from myogauge._session.library import Library, Session

from .files import MAX_UPLOAD_BYTES, Files
from .forms import AppointmentForm, FileForm, MomentsForm
from .messages import for_the_app
from .worker import Worker


class Recorder:
    def __init__(self, library: Library, worker: Worker, files: Files) -> None:
        self._library, self._worker, self._files = library, worker, files
        self._latest: Appointment | None = None
        self._starting = asyncio.Lock()

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/api/choices", self._choices),
            web.get("/api/amplifiers", self._amplifiers),
            web.post("/api/people/{person}/appointment", self._start),
            web.post("/api/people/{person}/files", self._import),
            web.post("/api/moments", self._add_moments),
        ]

    @property
    def appointment(self) -> Appointment | None:
        return self._latest if self._latest and self._latest.is_open else None

    def is_recording(self, session: Session) -> bool:
        return bool(self._latest and self._latest.station.out == session.path)

    def follow(self) -> Iterator[dict[str, Any]]:
        """One page's news. ``live`` is what the live page gets."""
        followed, seen, number = None, 0, 0
        while True:
            appointment, live = self.appointment, None
            if appointment is not followed:
                followed, seen, number = appointment, 0, number + 1
            if appointment:
                live, seen = appointment.station.live.news(seen)
                live["recording"] = f"{number}.{live['recording']}"
                live["person_id"] = appointment.person_id
                if problem := live["prompt"]["problem"]:
                    live["prompt"]["problem"] = for_the_app(problem)
            yield {"live": live, "work": self._worker.work}

    def command(self, name: str, argument: Any) -> None:
        if appointment := self.appointment:
            appointment.station.command(name, argument)

    def close(self) -> None:
        if self._latest:
            self._latest.close()

    async def _choices(self, _: web.Request) -> web.Response:
        protocols = {name: load_protocol(name).title for name in bundled()}
        return web.json_response({"protocols": protocols, "max_upload_bytes": MAX_UPLOAD_BYTES})

    async def _amplifiers(self, _: web.Request) -> web.Response:
        return web.json_response(list(map(asdict, await asyncio.to_thread(find_amplifiers))))

    async def _start(self, request: web.Request) -> web.Response:
        form = await AppointmentForm.of(request)
        plan = form.plan(self._library, request.match_info["person"])
        async with self._starting:
            if other := self.appointment:
                raise InputError(f"'{other.station.live.title}' is still open. Finish that first.")
            self._latest = await asyncio.to_thread(Appointment, plan, form.activity, form.protocol)
        return web.json_response({})

    async def _import(self, request: web.Request) -> web.Response:
        form = FileForm.parse(request.query.get("form", ""))
        person = await asyncio.to_thread(self._library.person, request.match_info["person"])
        async with self._files.upload(request, form.name) as file:
            session_id = await self._worker.run("Analysing", _imported, person.id, file, form)
        return web.json_response({"id": session_id})

    async def _add_moments(self, request: web.Request) -> web.Response:
        form, appointment = MomentsForm.parse(request.query.get("form", "")), self.appointment
        if appointment is None:
            raise InputError("No protocol is open. Choose it again to go on with it.")
        async with self._files.upload(request, form.name) as file:
            await asyncio.to_thread(appointment.add_moments, form.step, file)
        return web.json_response({})


def _imported(
    library: Library, progress: Progress, person_id: str, file: Path, form: FileForm
) -> str:
    plan = form.plan(library, person_id)
    return import_file(plan, file, form.name, form.day, form.reading(), progress).id
