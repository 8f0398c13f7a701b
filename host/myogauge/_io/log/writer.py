"""Writing a log so that a crash or a full disk costs only what came since the last commit."""

import json
import os
import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from myogauge._core.errors import OutputError
from myogauge._core.files import check_writable, write_errors_explained
from myogauge._core.inputs import check_not_input
from myogauge._core.locks import locked
from myogauge._core.recording import Floats, Reading
from myogauge_shared.summaries import (
    VERDICTS,
    Forecast,
    RepetitionSummary,
    SetSummary,
    WindowSummary,
)

from .schema import COUNT_TYPE, TABLES, Header, Totals, journal_of

# Waiting long for another program's lock would overflow the serial port's buffer.
_LOCK_WAIT_S = 0.05
_LAST_LOCK_WAIT_MS = 10_000

Rows = dict[str, list[tuple[Any, ...]]]


@dataclass
class _Run:
    """Raw blocks that follow each other with no gap and one lead-off mask."""

    first_channel: int
    first_index: int
    stop_index: int
    lead_off: int
    blocks: list[Floats]


class LogWriter:
    """Gathers rows in memory and stores them, all or none, at each ``commit``.

    Construction checks that ``path`` can be written. Nothing appears there, and an old file is
    not replaced, until ``create``. From then to ``finish`` or ``close``, nothing else replaces it.
    """

    def __init__(self, path: Path, overwrite: bool = False) -> None:
        self._name = str(path)
        self._overwrite = overwrite
        self._database: sqlite3.Connection | None = None
        self._rows: Rows = defaultdict(list)
        self._runs: list[_Run] = []
        self._path, self._lock = Path(os.path.realpath(path)), ExitStack()
        check_writable(path, overwrite)
        with self._plain_errors():
            journal_of(self._path).exists()  # Its name is the longest that is needed.

    def create(self, header: Header) -> None:
        """Build the log under another name, then put it in place in one step."""
        check_not_input(self._name)  # Connecting may have opened more files.
        draft = self._path.with_name(f".myogauge-{os.urandom(6).hex()}")
        with self._plain_errors(), ExitStack() as lock:
            lock.enter_context(locked(self._path))
            try:
                with closing(sqlite3.connect(draft)) as database, database:
                    database.executescript(f"BEGIN; {TABLES}")
                    _insert_header(database, header)
                if not self._overwrite:
                    self._path.touch(exist_ok=False)
                # SQLite would play an old log's journal back into the new one.
                journal_of(self._path).unlink(missing_ok=True)
                draft.replace(self._path)
            finally:
                draft.unlink(missing_ok=True)
                journal_of(draft).unlink(missing_ok=True)
            self._database = sqlite3.connect(self._path, timeout=_LOCK_WAIT_S)
            self._lock = lock.pop_all()

    def add_summary(self, summary: WindowSummary | RepetitionSummary) -> None:
        if isinstance(summary, WindowSummary):
            self._add_window(summary)
            self.add_sets(summary.sets or ())
        else:
            self._add_repetition(summary)

    def add_sets(self, summaries: Iterable[SetSummary]) -> None:
        for s in summaries:
            head = (s.number, s.start_index, s.end_index, s.reps, s.state, s.leader)
            for k, r in enumerate(s.channels):
                self._rows["sets"].append((*head, k, VERDICTS[r.verdict], r.level, r.mf_drop))

    def add_marker(self, sample_index: int, text: str) -> None:
        self._rows["markers"].append((sample_index, text))

    def add_reading(self, reading: Reading) -> None:
        self._rows["readings"].append((reading.name, reading.t_s, json.dumps(reading.values)))

    def add_raw(
        self, first_index: int, counts: Floats, lead_off: int = 0, first_channel: int = 0
    ) -> None:
        """``counts`` has a row for each channel from ``first_channel`` on, and ``lead_off`` a bit.

        ``first_index`` counts these channels' own samples.
        """
        run = next((r for r in reversed(self._runs) if r.first_channel == first_channel), None)
        if run is None or (run.stop_index, run.lead_off) != (first_index, lead_off):
            run = _Run(first_channel, first_index, first_index, lead_off, [])
            self._runs.append(run)
        run.blocks.append(counts)
        run.stop_index += counts.shape[1]

    def commit(self, totals: Totals) -> bool:
        """Store what was added. False: another program is reading, and the rows are kept."""
        with self._plain_errors():
            try:
                self._store(totals)
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    return False
                raise
        return True

    def finish(self, totals: Totals) -> None:
        """The last commit, which waits for any reader."""
        assert self._database
        with self._plain_errors():
            self._database.execute(f"PRAGMA busy_timeout = {_LAST_LOCK_WAIT_MS}")
            self._store(totals)
        self._lock.close()

    def close(self) -> None:
        if self._database:
            self._database.close()
        self._lock.close()

    def _add_window(self, summary: WindowSummary) -> None:
        left = _columns_of(summary.time_left)
        for k, w in enumerate(summary.channels):
            measured = (w.ea, w.mf_hz, w.flags, w.mains_hz)
            verdict = (w.active, w.fatigue, w.mf_drop, w.quadrant, summary.force)
            self._rows["windows"].append((summary.centre_index, k, *measured, *verdict, *left))

    def _add_repetition(self, summary: RepetitionSummary) -> None:
        span = (summary.set_number, summary.number, summary.start_index, summary.end_index)
        for k, r in enumerate(summary.channels):
            poles = json.dumps(r.poles) if r.poles else None
            measured = (poles, r.ea, r.mf_hz, r.dimitrov, r.flags)
            self._rows["repetitions"].append((*span, k, *measured, *_columns_of(summary.reps_left)))

    def _store(self, totals: Totals) -> None:
        assert self._database
        with self._database as database:
            database.execute(
                "UPDATE recording SET "
                "sample_count = :sample_count, lost_samples = :lost_samples, "
                "measured_rate_hz = :measured_rate_hz, ended_cleanly = :ended_cleanly, "
                "wearable_warnings = :wearable_warnings",
                {**vars(totals), "wearable_warnings": json.dumps(totals.wearable_warnings)},
            )
            _insert(database, {**self._rows, "raw": list(self._raw_rows())})
        self._rows.clear()
        self._runs.clear()

    def _raw_rows(self) -> Iterator[tuple[Any, ...]]:
        for run in self._runs:
            for k, counts in enumerate(np.hstack(run.blocks).astype(COUNT_TYPE)):
                blob = counts.tobytes()
                place = (run.first_channel + k, run.first_index)
                yield *place, run.lead_off >> k & 1, zlib.crc32(blob), blob

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            with write_errors_explained(self._name):
                yield
        except sqlite3.Error as error:
            remedy = (
                "Close the other program that has it open."
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY
                else "Free some space on that disk, or record to another."
            )
            raise OutputError(f"'{self._name}' cannot be written: {error}. {remedy}") from error


def _columns_of(left: Forecast | None) -> tuple[float | None, ...]:
    return (left.value, left.low, left.high) if left else (None, None, None)


def _insert_header(database: sqlite3.Connection, header: Header) -> None:
    fitted = {"model": header.settings.model, "profile": header.settings.profile}
    about = {key: each.about for key, each in fitted.items() if each}
    versions = json.dumps(header.versions)
    settings = json.dumps({**header.settings.to_dict(), "about": about})
    facts = (header.started_utc, versions, header.runtime, settings, header.rate_hz)
    raw_form = (header.keeps_raw, header.sensor_step, header.compact_step)
    rows: Rows = {
        "recording": [(*facts, *raw_form, 0, 0, None, False, "[]")],
        "warnings": [(warning,) for warning in header.warnings],
        "inputs": [
            (
                k,
                source.name,
                source.unit,
                source.scale,
                *(source.rails or (None, None)),
                source.kind,
            )
            for k, (source, _) in enumerate(header.signals)
        ],
    }
    _insert(database, rows)


def _insert(database: sqlite3.Connection, rows_by_table: Rows) -> None:
    for table, rows in rows_by_table.items():
        if rows:
            places = ", ".join("?" * len(rows[0]))
            database.executemany(f"INSERT INTO {table} VALUES ({places})", rows)
