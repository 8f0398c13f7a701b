"""The routes for reviewing, correcting and reporting sessions."""

import asyncio
from typing import Any

from aiohttp import web

from myogauge._core.corrections import Correction
from myogauge._core.errors import InputError
from myogauge._session.library import Library

from . import reports, review
from .files import Files
from .forms import CorrectionForm, NoteForm, ReportForm, SessionForm, SpanForm
from .recording import Recorder
from .worker import Worker


class Sessions:
    def __init__(self, library: Library, worker: Worker, files: Files, recorder: Recorder) -> None:
        self._library, self._worker, self._files, self._recorder = library, worker, files, recorder

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/api/sessions/{session}", self._review),
            web.put("/api/sessions/{session}", self._edit),
            web.delete("/api/sessions/{session}", self._delete),
            web.get("/api/sessions/{session}/signal", self._signal),
            web.post("/api/sessions/{session}/table", self._table),
            web.post("/api/sessions/{session}/corrections", self._correct),
            web.delete(r"/api/sessions/{session}/corrections/{number:\d{1,4}}", self._undo),
            web.post("/api/report", self._report),
            web.post("/api/people/{person}/report", self._history),
            web.post("/api/people/{person}/calibrations/{id}/report", self._calibration),
        ]

    async def _review(self, request: web.Request) -> web.Response:
        session_id = await self._finished(request.match_info["session"])
        return web.json_response(await self._worker.run("Analysing", review.show, session_id))

    async def _edit(self, request: web.Request) -> web.Response:
        details = (await SessionForm.of(request)).details()
        await asyncio.to_thread(
            self._library.edit_session, request.match_info["session"], **details
        )
        return web.json_response({})

    async def _delete(self, request: web.Request) -> web.Response:
        session_id = await self._finished(request.match_info["session"])
        await self._worker.run("Deleting", review.delete, session_id)
        self._files.forget()
        return web.json_response({})

    async def _signal(self, request: web.Request) -> web.Response:
        form = await SpanForm.of(request)
        span = (await self._finished(request.match_info["session"]), form.start_s, form.end_s)
        return web.json_response(await self._worker.run("Drawing", review.signal, *span))

    async def _correct(self, request: web.Request) -> web.Response:
        fields: dict[str, Any] = (await CorrectionForm.of(request)).model_dump()
        change = (await self._finished(request.match_info["session"]), Correction(**fields))
        return web.json_response(await self._worker.run("Correcting", review.correct, *change))

    async def _undo(self, request: web.Request) -> web.Response:
        session_id = await self._finished(request.match_info["session"])
        number = int(request.match_info["number"])
        return web.json_response(await self._worker.run("Undoing", review.undo, session_id, number))

    async def _table(self, request: web.Request) -> web.Response:
        session_id = await self._finished(request.match_info["session"])
        path = self._files.new_path(".csv")
        about = await self._worker.run("Making the table", reports.table, session_id, path)
        return self._files.offer(path, *about)

    async def _report(self, request: web.Request) -> web.Response:
        form, path = await ReportForm.of(request), self._files.new_path(".html")
        ids = [await self._finished(each) for each in form.sessions]
        about = await self._worker.run(
            "Making the report", reports.of_sessions, ids, form.note, path
        )
        return self._files.offer(path, *about)

    async def _history(self, request: web.Request) -> web.Response:
        form, path = await NoteForm.of(request), self._files.new_path(".html")
        given = (request.match_info["person"], form.note, path)
        about = await self._worker.run("Making the report", reports.of_history, *given)
        return self._files.offer(path, *about)

    async def _calibration(self, request: web.Request) -> web.Response:
        ids = (request.match_info["person"], request.match_info["id"])
        path = self._files.new_path(".html")
        about = await self._worker.run("Making the report", reports.of_calibration, *ids, path)
        return self._files.offer(path, *about)

    async def _finished(self, session_id: str) -> str:
        if self._recorder.is_recording(await asyncio.to_thread(self._library.session, session_id)):
            raise InputError("This session is still being recorded. Wait for its end.")
        return session_id
