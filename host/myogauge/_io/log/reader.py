"""Reading a log, which may be hours long, cut short by a crash, or still being written."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats, Marker, Reading
from myogauge_shared.settings import Input, Settings, SettingsError, check_front_end
from myogauge_shared.summaries import (
    VERDICTS,
    ChannelReading,
    ChannelRepetition,
    ChannelWindow,
    Forecast,
    RepetitionSummary,
    SetSummary,
    WindowSummary,
)

from .schema import APPLICATION_ID, COUNT_TYPE, FORMAT_VERSION, Header, Totals, journal_of

_DAMAGE = (sqlite3.Error, SettingsError, ValueError, TypeError, KeyError, RecursionError)
_SQLITE_MAGIC = b"SQLite format 3\0"
_APPLICATION_ID_BYTES = slice(68, 72)
# The totals are committed with what they count, so they cannot run far ahead of it.
_MOST_UNACCOUNTED_S = 3600
_COUNT_BYTES = np.dtype(COUNT_TYPE).itemsize
_EXTENTS = (
    f"SELECT first_index, first_index + length(counts) / {_COUNT_BYTES} AS stop_index FROM raw"
)


def starts_like_a_log(head: bytes) -> bool:
    return head.startswith(_SQLITE_MAGIC) and head[_APPLICATION_ID_BYTES] == APPLICATION_ID


def is_log(path: Path) -> bool:
    try:
        if not path.is_file():  # Opening a pipe would wait for a writer.
            return False
        with path.open("rb") as file:
            return starts_like_a_log(file.read(_APPLICATION_ID_BYTES.stop))
    except OSError:
        return False


class Log:
    """A stored recording. Each read opens the file anew, so there is nothing to close.

    Raises:
        InputError: The file is no log, is damaged, or has a newer format.
    """

    def __init__(self, path: Path) -> None:
        self._name = str(path)
        self._path = path.resolve()
        if not is_log(path):
            raise InputError(f"'{path}' is not a Myogauge log. Use a file from 'myogauge record'.")
        with self._open() as database:
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > FORMAT_VERSION:
                raise InputError(
                    f"'{path}' has log format {version}, and this Myogauge reads up to "
                    f"{FORMAT_VERSION}. Upgrade Myogauge."
                )
            self.header = _header(database)
            self.totals = _totals(database, self.header)
            self.markers = tuple(
                Marker(index / self.header.rate_hz, text)
                for index, text in _select(
                    database,
                    "markers",
                    "SELECT sample_index, text FROM markers ORDER BY sample_index, rowid",
                )
            )
            self.lead_off_channels: set[int] = {
                k for (k,) in database.execute("SELECT DISTINCT channel FROM raw WHERE lead_off")
            }

    def facts(self) -> dict[str, Any]:
        """What ``inspect`` says of a log."""
        return {
            "started_utc": self.header.started_utc,
            "versions": self.header.versions,
            "runtime": self.header.runtime,
            "settings": self.header.settings.to_dict(),
            "keeps_raw": self.header.keeps_raw,
            "lost_samples": self.totals.lost_samples,
            "measured_fs_hz": self.totals.measured_rate_hz,
            "ended_cleanly": self.totals.ended_cleanly,
        }

    def counts(self, channel: int, start: int, stop: int) -> Floats:
        """A channel's own samples from ``start`` up to ``stop``, NaN where none was stored."""
        counts = np.full(max(stop - start, 0), np.nan)
        with self._open() as database:
            for first_index, crc32, blob in database.execute(
                """SELECT first_index, crc32, counts FROM raw
                   WHERE channel = :channel AND first_index < :stop AND first_index >= (
                       SELECT coalesce(max(first_index), 0) FROM raw
                       WHERE channel = :channel AND first_index <= :start)""",
                {"channel": channel, "start": start, "stop": stop},
            ):
                if zlib.crc32(blob) != crc32:
                    t_s = first_index * self.header.signals[channel][1] / self.header.rate_hz
                    raise ValueError(f"bad samples at {t_s:.1f} s")
                low, high = max(first_index, start), first_index + len(blob) // _COUNT_BYTES
                stored = np.frombuffer(blob, COUNT_TYPE)[low - first_index :]
                if low < (high := min(high, stop)):
                    counts[low - start : high - start] = stored[: high - low]
        return counts

    def lead_off(self, channel: int) -> list[tuple[int, int]]:
        """The spans of a channel's own samples during which its electrode was off."""
        with self._open() as database:
            query = f"{_EXTENTS} WHERE channel = {channel:d} AND lead_off"
            return list(_select(database, "raw", query))

    def readings(self) -> tuple[Reading, ...]:
        with self._open() as database:
            query = "SELECT name, t_s, fields FROM readings ORDER BY rowid"
            return tuple(
                Reading(name, t_s, json.loads(fields))
                for name, t_s, fields in _select(database, "readings", query)
            )

    def sets(self) -> list[SetSummary]:
        """Each reading that the wearable sent, in order. The first firmware sent none."""
        with self._open() as database:
            if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'sets'").fetchone():
                return []
            # A reading's rows follow each other, but may cover only the first channels.
            sets = _select(
                database,
                "sets",
                """SELECT number, start_index, end_index, reps, state, leader, verdict, level,
                   mf_drop, rowid - channel FROM sets ORDER BY rowid""",
            )
            return [
                _set_summary(tuple(rows)[: len(self.header.inputs)])
                for _, rows in groupby(sets, lambda row: row[-1])
            ]

    def summaries(self) -> Iterator[WindowSummary | RepetitionSummary]:
        """What the wearable computed: the windows in order, then the repetitions."""
        news = () if self.sets() else None
        with self._open() as database:
            windows = _select(
                database,
                "windows",
                """SELECT centre_index, ea, mf_hz, flags, mains_hz, active, fatigue, mf_drop,
                   quadrant, force, left_s, left_low_s, left_high_s
                   FROM windows ORDER BY centre_index, channel""",
            )
            for rows in self._by_summary(windows):
                measured = [_channel_window(*row[1:-4]) for row in rows]
                yield WindowSummary(rows[0][0], measured, rows[0][-4], _forecast(rows[0]), news)
            repetitions = _select(
                database,
                "repetitions",
                """SELECT set_number, number, start_index, end_index, poles, ea, mf_hz, dimitrov,
                   flags, reps_left, left_low, left_high FROM repetitions ORDER BY rowid""",
            )
            for rows in self._by_summary(repetitions):
                set_number, number, start_index, end_index = rows[0][:4]
                channels = [_channel_repetition(*row[4:-3]) for row in rows]
                left = _forecast(rows[0])
                yield RepetitionSummary(set_number, number, start_index, end_index, channels, left)

    def _by_summary(self, rows: Iterator[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
        """A summary has one row for each channel."""
        return zip(*[rows] * len(self.header.inputs), strict=True)

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        # Only a writer may undo a commit that a crash cut short.
        mode = "rw" if journal_of(self._path).exists() else "ro"
        try:
            with closing(sqlite3.connect(f"{_uri(self._path)}?mode={mode}", uri=True)) as database:
                database.execute("BEGIN")
                yield database
        except _DAMAGE as error:
            raise InputError(self._explain(error)) from error

    def _explain(self, error: Exception) -> str:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith("SQLITE_BUSY"):
            return f"'{self._name}' is locked by another program. Close that, and try again."
        if name.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_IOERR_DELETE")):
            return (
                f"'{self._name}' cannot be opened where it is. Copy it, with the '-journal' file "
                "beside it if there is one, to a folder that you may write to."
            )
        return f"The log '{self._name}' is damaged ({error}). Copy it again from its source."


def _uri(path: Path) -> str:
    """SQLite refuses a host in a URI, so a Windows network path keeps it in the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _select(database: sqlite3.Connection, table: str, query: str) -> Iterator[tuple[Any, ...]]:
    from .rows import checked_rows

    return checked_rows(database.execute(query), table)


def _only_row(database: sqlite3.Connection, part: str, columns: str) -> tuple[Any, ...]:
    rows = list(_select(database, part, f"SELECT {columns} FROM recording LIMIT 2"))
    if len(rows) != 1:
        raise ValueError("it should describe one recording")
    return rows[0]


def _header(database: sqlite3.Connection) -> Header:
    from .rows import StoredSettings

    columns = (
        "started_utc, versions, runtime, settings, rate_hz, keeps_raw, sensor_step, compact_step"
    )
    started_utc, versions, runtime, settings, rate_hz, keeps_raw, *steps = _only_row(
        database, "recording", columns
    )
    query = "SELECT name, unit, scale, rail_low, rail_high, kind FROM inputs ORDER BY channel"
    signals = [
        Input(name, unit, scale, None if low is None else (low, high), kind)
        for name, unit, scale, low, high, kind in _select(database, "inputs", query)
    ]
    inputs = [source for source in signals if source.kind == "emg"]
    if signals[: len(inputs)] != inputs:
        raise ValueError("its EMG should come before its sensors")
    fields = StoredSettings.checked(json.loads(settings))
    settings = Settings.from_dict(fields)
    for key, fitted in (("model", settings.model), ("profile", settings.profile)):
        if fitted:
            fitted.about = (fields.get("about") or {}).get(key, {})
    check_front_end(settings, rate_hz, len(inputs))
    return Header(
        started_utc,
        json.loads(versions),
        runtime,
        settings,
        rate_hz,
        inputs,
        bool(keeps_raw),
        tuple(text for (text,) in _select(database, "warnings", "SELECT text FROM warnings")),
        signals[len(inputs) :],
        *steps,
    )


def _totals(database: sqlite3.Connection, header: Header) -> Totals:
    columns = "sample_count, lost_samples, measured_rate_hz, ended_cleanly, wearable_warnings"
    sample_count, lost_samples, measured_rate_hz, ended_cleanly, warnings = _only_row(
        database, "totals", columns
    )
    last = _select(
        database, "raw", f"{_EXTENTS} WHERE channel = 0 ORDER BY first_index DESC LIMIT 1"
    )
    stored = next(last, (0, 0))[1] * (header.compact_step or 1)
    unaccounted_s = (sample_count - lost_samples - stored) / header.rate_hz
    if header.keeps_raw and unaccounted_s > _MOST_UNACCOUNTED_S:
        raise ValueError(f"it counts {sample_count:,} samples, and holds {stored:,}")
    warnings = tuple(json.loads(warnings))
    return Totals(sample_count, lost_samples, measured_rate_hz, bool(ended_cleanly), warnings)


def _forecast(row: tuple[Any, ...]) -> Forecast | None:
    return None if None in row[-3:] else Forecast(*row[-3:])


def _set_summary(rows: tuple[Any, ...]) -> SetSummary:
    number, start_index, end_index, reps, state, leader = rows[0][:6]
    if not 0 <= leader < len(rows):
        raise ValueError(f"a set led by channel {leader}")
    channels = [ChannelReading(VERDICTS.index(row[6]), *row[7:9]) for row in rows]
    return SetSummary(number, start_index, end_index, reps, state, channels, leader)


def _channel_window(
    ea: float | None,
    mf_hz: float | None,
    flags: int,
    mains_hz: int | None,
    active: int,
    *verdict: Any,
) -> ChannelWindow:
    return ChannelWindow(ea, mf_hz, flags, mains_hz, bool(active), *verdict)


def _channel_repetition(poles: str | None, *measures: Any) -> ChannelRepetition:
    pairs = [(real, imaginary) for real, imaginary in json.loads(poles)] if poles else None
    return ChannelRepetition(pairs, *measures)
