"""A Lab Streaming Layer stream, with force and markers from others placed by LSL's clocks."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from myogauge._core.errors import DeviceError, InputError, listed
from myogauge._core.recording import Floats, Kind
from myogauge._io.readers import names

from .stream import Column, Stream
from .timing import StampGaps

_SEARCH_S = 1.0
_LONGEST_WAIT_S = 5.0
_MOST_SAMPLES = 4096
# The EMG waits this long for the force of the same moment, and a force counts for this long.
_FORCE_WAIT_S = 0.25
_KEPT_S = 10.0


def load_pylsl() -> Any:
    try:
        import pylsl
    except (ImportError, RuntimeError) as error:
        raise InputError(
            'Lab Streaming Layer needs pylsl. Install it with: pip install "pylsl>=1.18.6"'
        ) from error
    return pylsl


def signal_streams() -> list[tuple[str, str]]:
    """The name and a description of each stream of evenly sampled numbers."""
    pylsl = load_pylsl()
    return sorted(
        (i.name(), f"{i.type()}, {i.channel_count()} channels at {i.nominal_srate():g} Hz")
        for i in pylsl.resolve_streams(_SEARCH_S)
        if i.nominal_srate() and i.channel_format() != pylsl.cf_string
    )


class _Inlet:
    """Its stamps stay as sent: LSL's own correction moves in steps that look like loss."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._pylsl = load_pylsl()
        self._inlet = self._pylsl.StreamInlet(self._resolve())
        with self._plain_errors():
            self.info = self._inlet.info(_LONGEST_WAIT_S)
        self.is_text = self.info.channel_format() == self._pylsl.cf_string

    def subscribe(self) -> None:
        with self._plain_errors():
            self._inlet.open_stream(_LONGEST_WAIT_S)

    def pull_rows(self) -> Floats:
        """Each sample's stamp, and then its values."""
        values, stamps_s = self._pull()
        rows: Floats = np.c_[stamps_s, values]
        return rows

    def pull_notes(self) -> list[tuple[float, str]]:
        values, stamps_s = self._pull()
        texts = (v.decode(errors="replace") if self.is_text else f"{v:g}" for v in values[:, 0])
        return list(zip(stamps_s.tolist(), texts, strict=True))

    def _pull(self) -> Any:
        with self._plain_errors():
            return self._inlet.pull_chunk(0.0, _MOST_SAMPLES, as_numpy=True)

    def offset_s(self) -> float:
        """What brings its stamps to this computer's clock. Only the first call waits."""
        with self._plain_errors():
            return float(self._inlet.time_correction(_LONGEST_WAIT_S))

    def columns(self) -> list[Column]:
        if self.is_text:
            raise InputError(
                f"The LSL stream '{self.name}' holds text, not a signal. Give it to --markers."
            )
        labels, units, kinds = [], [], list[Kind | None]()
        described = self.info.desc().child("channels").child("channel")
        for _ in range(self.info.channel_count()):
            label = described.child_value("label")
            unit = names.standard_unit(described.child_value("unit"))
            content = described.child_value("type") or self.info.type()
            labels.append(label)
            units.append(unit)
            kinds.append(names.kind_of(label, unit) or names.kind_of(content, unit))
            described = described.next_sibling("channel")
        # Amplifiers that are built for EEG call whatever they record by that name.
        kinds = [None] * len(kinds) if set(kinds) == {"other"} else kinds
        return list(map(Column, names.unique(labels), units, kinds))

    def close(self) -> None:
        self._inlet.close_stream()

    def _resolve(self) -> Any:
        # Searching for all of them keeps the user's text out of LSL's query language.
        for _ in range(round(_LONGEST_WAIT_S / _SEARCH_S)):
            streams = self._pylsl.resolve_streams(_SEARCH_S)
            found = [info for info in streams if info.name() == self.name]
            if len(found) > 1:
                hosts = listed(sorted(info.hostname() for info in found))
                raise DeviceError(
                    f"Several LSL streams are called '{self.name}', on {hosts}. Rename one."
                )
            if found:
                return found[0]
        others = listed(sorted(repr(info.name()) for info in streams), 12)
        raise DeviceError(
            f"No LSL stream is called '{self.name}'. "
            + (f"Choose from: {others}." if others else "Start the program that sends it.")
        )

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:  # All of pylsl's errors are of this kind.
            raise DeviceError(
                f"The LSL stream '{self.name}' has gone. {LslStream.remedy}"
            ) from error


class _Force:
    """One channel of another stream, read at the EMG's moments."""

    def __init__(self, inlet: _Inlet) -> None:
        self.inlet = inlet
        columns = inlet.columns()
        place = next((k for k, c in enumerate(columns) if c.kind in ("force", "travel")), 0)
        kind: Kind = "travel" if columns[place].kind == "travel" else "force"
        self.column = Column(inlet.name, columns[place].unit, kind)
        self._wanted = [0, place + 1]
        self._recent = np.empty((0, 2))

    def pull(self, emg_offset_s: float) -> None:
        new = self.inlet.pull_rows()[:, self._wanted]
        if len(new):
            new[:, 0] += self.inlet.offset_s() - emg_offset_s
            recent = np.vstack([self._recent, new])
            self._recent = recent[np.argsort(recent[:, 0], kind="stable")]

    @property
    def reached_s(self) -> float:
        return float(self._recent[-1, 0]) if len(self._recent) else -np.inf

    def at(self, stamps_s: Floats) -> Floats:
        """NaN where no reading is near."""
        if not (len(self._recent) and len(stamps_s)):
            return np.full(len(stamps_s), np.nan)
        known_s, values = self._recent.T
        after = np.searchsorted(known_s, stamps_s)
        nearest_s = np.minimum(
            *(abs(known_s.take(after - k, mode="clip") - stamps_s) for k in (0, 1))
        )
        self._recent = self._recent[max(after[-1] - 1, 0) :]
        return np.where(nearest_s <= _FORCE_WAIT_S, np.interp(stamps_s, known_s, values), np.nan)


class LslStream(Stream):
    """``force`` names another stream, unless it is a channel of this one."""

    remedy = "Check the program that sends it, and the network."

    def __init__(
        self, name: str, fs_hz: float | None, force: str | None, markers: str | None
    ) -> None:
        super().__init__()
        self._emg = _Inlet(name)
        self.columns = self._emg.columns()
        self.rate_hz = fs_hz or self._emg.info.nominal_srate()
        if not self.rate_hz:
            raise InputError(f"The LSL stream '{name}' states no sample rate. Give it with --fs.")
        is_own = force is None or names.folded(force) in (
            names.folded(c.name) for c in self.columns
        )
        self._force = None if is_own else _Force(_Inlet(str(force)))
        self._markers = None if markers is None else _Inlet(markers)
        self._held = np.empty((0, 1 + len(self.columns)))
        self._gaps = StampGaps(self.rate_hz)
        self._notes: list[tuple[float, str]] = []
        self._recent_s = np.empty(0)
        if self._force:
            self.columns.append(self._force.column)
        self._inlets = [i for i in (self._force and self._force.inlet, self._markers) if i]
        self._inlets.append(self._emg)
        for inlet in self._inlets if len(self._inlets) > 1 else ():
            inlet.offset_s()
        for inlet in self._inlets:
            inlet.subscribe()
        self._heard_at_s = time.monotonic()

    def read(self) -> Floats:
        new = self._emg.pull_rows()
        if len(new):
            self._heard_at_s = time.monotonic()
        has_paused = time.monotonic() - self._heard_at_s > 1.0
        rows = self._gaps.fill(new, is_last=has_paused)
        if len(rows):
            self.meter.add(rows[-1, 0], self._gaps.count)
        self._pull_others()
        self._place_markers(rows[:, 0])
        return self._with_force(rows, self._force, has_paused) if self._force else rows[:, 1:]

    def close(self) -> None:
        for inlet in self._inlets:
            inlet.close()

    def _pull_others(self) -> None:
        """The EMG is worth recording without them."""
        with self._as_warning():
            if self._force:
                self._force.pull(self._emg.offset_s())
        with self._as_warning():
            if self._markers and (notes := self._markers.pull_notes()):
                offset_s = self._markers.offset_s() - self._emg.offset_s()
                self._notes += [(at_s + offset_s, text) for at_s, text in notes]

    @contextmanager
    def _as_warning(self) -> Iterator[None]:
        try:
            yield
        except DeviceError as error:
            if str(error) not in self.warnings:
                self.warnings.append(str(error))

    def _place_markers(self, stamps_s: Floats) -> None:
        recent_s = np.r_[self._recent_s, stamps_s][-round(_KEPT_S * self.rate_hz) :]
        self._recent_s = recent_s
        while self._notes and len(recent_s) and self._notes[0][0] <= recent_s[-1]:
            at_s, text = self._notes.pop(0)
            ago = len(recent_s) - int(np.nanargmin(np.abs(recent_s - at_s)))
            self.markers.append((self._gaps.count - ago, text))

    def _with_force(self, rows: Floats, force: _Force, has_paused: bool) -> Floats:
        held = np.vstack([self._held, rows])
        is_ahead = held[:, 0] > force.reached_s
        waiting = min(int(is_ahead.sum()), round(_FORCE_WAIT_S * self.rate_hz))
        ready, self._held = np.split(held, [len(held) - (0 if has_paused else waiting)])
        return np.c_[ready[:, 1:], force.at(ready[:, 0])]
