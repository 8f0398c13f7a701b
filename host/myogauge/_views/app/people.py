"""The routes for people and their histories."""

import asyncio
from pathlib import Path
from typing import Any

from aiohttp import web

from myogauge._core.errors import InputError
from myogauge._methods.analysis import Progress
from myogauge._session.library import Library, Person

from . import review
from .files import Files
from .forms import CalibrationForm, PersonForm
from .recording import Recorder
from .worker import Worker


class People:
    def __init__(self, library: Library, worker: Worker, files: Files, recorder: Recorder) -> None:
        self._library, self._worker, self._files, self._recorder = library, worker, files, recorder

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/api/people", self._list),
            web.post("/api/people", self._add),
            web.get("/api/people/{person}", self._history),
            web.put("/api/people/{person}", self._edit),
            web.delete("/api/people/{person}", self._delete),
            web.get("/api/people/{person}/trends", self._trends),
            web.post("/api/people/{person}/export", self._export),
            web.post("/api/people/{person}/calibrations", self._add_calibration),
        ]

    async def _list(self, _: web.Request) -> web.Response:
        library = self._library
        people = [each.to_dict() for each in await asyncio.to_thread(library.people)]
        about = {"folder": str(library.folder), "warnings": library.warnings}
        return web.json_response({"people": people, **about})

    async def _add(self, request: web.Request) -> web.Response:
        form = await PersonForm.of(request)
        person = await asyncio.to_thread(self._library.add_person, form.name, form.notes)
        return web.json_response(person.to_dict())

    async def _edit(self, request: web.Request) -> web.Response:
        form, person_id = await PersonForm.of(request), request.match_info["person"]
        await asyncio.to_thread(self._library.edit_person, person_id, form.name, form.notes)
        return web.json_response({})

    async def _history(self, request: web.Request) -> web.Response:
        found = await asyncio.to_thread(_history, self._library, request.match_info["person"])
        return web.json_response(found)

    async def _trends(self, request: web.Request) -> web.Response:
        """A session that was cut off is analysed only now, which may take a while."""
        person_id = request.match_info["person"]
        sessions = await asyncio.to_thread(self._library.sessions, person_id)
        if all(each.summary or each.error for each in sessions):
            return web.json_response(await asyncio.to_thread(self._library.trends, person_id))
        return web.json_response(await self._worker.run("Analysing", _trends, person_id))

    async def _add_calibration(self, request: web.Request) -> web.Response:
        form = CalibrationForm.parse(request.query.get("form", ""))
        async with self._files.upload(request, form.name) as file:
            given = (request.match_info["person"], file, form.kind, form.exercise)
            await asyncio.to_thread(self._library.add_calibration, *given)
        return web.json_response({})

    async def _export(self, request: web.Request) -> web.Response:
        person_id, path = self._not_being_recorded(request), self._files.new_path(".zip")
        return self._files.offer(path, await self._worker.run("Packing", _export, person_id, path))

    async def _delete(self, request: web.Request) -> web.Response:
        await self._worker.run("Deleting", _delete, self._not_being_recorded(request))
        self._files.forget()
        return web.json_response({})

    def _not_being_recorded(self, request: web.Request) -> str:
        person_id, appointment = request.match_info["person"], self._recorder.appointment
        if appointment and appointment.person_id == person_id:
            raise InputError("This person's recording is still open. Finish that first.")
        return person_id


def _history(library: Library, person_id: str) -> dict[str, Any]:
    return {
        "person": library.person(person_id).to_dict(),
        "sessions": list(map(review.described, library.sessions(person_id))),
        "calibrations": library.calibrations(person_id),
    }


def _trends(library: Library, _: Progress, person_id: str) -> list[dict[str, Any]]:
    return library.trends(person_id)


def _export(library: Library, _: Progress, person_id: str, path: Path) -> Person:
    library.export_person(person_id, path)
    return library.person(person_id)


def _delete(library: Library, _: Progress, person_id: str) -> None:
    review.opened.cache_clear()
    library.delete_person(person_id)
