"""A Lab Streaming Layer stream, with force and markers from others placed by LSL's clocks."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from myogauge._core.errors import DeviceError, InputError
from myogauge._core.recording import Floats, Kind
from myogauge._io.readers import names

from .gaps import StampGaps
from .lsl_inlet import REMEDY, Inlet, Search
from .stream import Column, Stream

# The EMG waits this long for the force of the same moment, and a force counts for this long.
_FORCE_WAIT_S = 0.25
# A marker that comes later than this is placed too late.
_STAMPS_KEPT_S = 10.0
# Stamps that are taken on sending can be this late for no other reason than a busy computer.
_SENDERS_DELAY_S = 0.1
_STAMPS_TO_JUDGE = 256


class LslStream(Stream):
    """``force`` names another stream, unless it is a channel of this one."""

    remedy = REMEDY

    def __init__(
        self, name: str, fs_hz: float | None, force: str | None, markers: str | None
    ) -> None:
        super().__init__()
        search = Search()
        self._emg = search.inlet(name)
        self.columns = self._emg.columns()
        self.rate_hz = fs_hz or self._emg.info.nominal_srate()
        if not self.rate_hz:
            raise InputError(f"The LSL stream '{name}' states no sample rate. Give it with --fs.")
        self._held = np.empty((0, 1 + len(self.columns)))
        self._force = None
        if force and names.folded(force) not in (names.folded(c.name) for c in self.columns):
            self._force = _Force(search.inlet(force))
            self.columns.append(self._force.column)
        self._markers = None if markers is None else search.inlet(markers)
        self._gaps = StampGaps(self.rate_hz)
        self._notes: list[tuple[float, str]] = []
        self._pulled_s = self._given_s = np.empty(0)
        others = [inlet for inlet in (self._force and self._force.inlet, self._markers) if inlet]
        self._inlets = [*others, self._emg]
        for inlet in self._inlets if others else ():
            inlet.offset_s()
        for inlet in self._inlets:
            inlet.subscribe()

    def read(self) -> Floats:
        new = self._emg.pull_rows()
        self._judge_stamps(new[:, 0])
        return self._signals(self._gaps.fill(new), is_last=False)

    def flush(self) -> Floats:
        return self._signals(self._gaps.flush().reshape(-1, self._held.shape[1]), is_last=True)

    def close(self) -> None:
        for inlet in self._inlets:
            inlet.close()

    def _judge_stamps(self, new_s: Floats) -> None:
        if self.unseen_losses or not len(new_s):
            return
        self._pulled_s = np.r_[self._pulled_s[-_STAMPS_TO_JUDGE:], new_s]
        if len(self._pulled_s) > 16 and not _follow_a_sample_clock(self._pulled_s, self.rate_hz):
            self._gaps.tolerance = _SENDERS_DELAY_S * self.rate_hz
            self.unseen_losses = (
                f"The stamps are too uneven to show a loss of under {_SENDERS_DELAY_S:g} s."
            )

    def _signals(self, rows: Floats, is_last: bool) -> Floats:
        if len(rows):
            self.meter.add(rows[-1, 0], self._gaps.count)
        self._pull_others()
        self._place_markers(rows[:, 0])
        return self._with_force(rows, self._force, is_last) if self._force else rows[:, 1:]

    def _pull_others(self) -> None:
        with self._as_warning():
            if self._force:
                self._force.pull(self._emg)
        with self._as_warning():
            if self._markers and (notes := self._markers.pull_notes()):
                offset_s = self._markers.offset_s() - self._emg.offset_s()
                self._notes += [(at_s + offset_s, text) for at_s, text in notes]

    @contextmanager
    def _as_warning(self) -> Iterator[None]:
        """The EMG is worth recording without the others."""
        try:
            yield
        except DeviceError as error:
            self.warn(str(error))

    def _place_markers(self, stamps_s: Floats) -> None:
        if not self._markers:
            return
        given_s = np.r_[self._given_s[-round(_STAMPS_KEPT_S * self.rate_hz) :], stamps_s]
        self._given_s = given_s
        self._notes.sort()
        while self._notes and len(given_s) and self._notes[0][0] <= given_s[-1]:
            at_s, text = self._notes.pop(0)
            ago = len(given_s) - int(np.nanargmin(np.abs(given_s - at_s)))
            self.markers.append((self._gaps.count - ago, text))

    def _with_force(self, rows: Floats, force: "_Force", is_last: bool) -> Floats:
        held = np.vstack([self._held, rows])
        is_ahead = held[:, 0] > force.reached_s
        waiting = min(int(is_ahead.sum()), round(_FORCE_WAIT_S * self.rate_hz))
        ready, self._held = np.split(held, [len(held) - (0 if is_last else waiting)])
        values = force.at(ready[:, 0])
        if np.any(np.isnan(values) & np.isfinite(ready[:, 0])):
            self.warn(f"The LSL stream '{force.inlet.name}' was silent for some of the recording.")
        return np.column_stack([ready[:, 1:], values])


def _follow_a_sample_clock(stamps_s: Floats, rate_hz: float) -> bool:
    """Whether each short step is a whole number of samples."""
    steps_s = np.diff(stamps_s)
    usual_s = float(np.median(steps_s))
    if not 0.8 < usual_s * rate_hz < 1.25 or steps_s.min() < 0:
        return False
    samples = steps_s[steps_s < _SENDERS_DELAY_S] / usual_s
    strays = np.abs(samples - np.rint(samples))
    return bool(len(strays) and strays.max() < np.clip(10 * np.median(strays), 0.01, 0.25))


class _Force:
    """One channel of another stream, read at the EMG's moments."""

    def __init__(self, inlet: Inlet) -> None:
        self.inlet = inlet
        columns = inlet.columns()
        place = next((k for k, c in enumerate(columns) if c.kind in ("force", "travel")), 0)
        kind: Kind = "travel" if columns[place].kind == "travel" else "force"
        self.column = Column(inlet.name, columns[place].unit, kind)
        self._wanted = [0, place + 1]
        self._recent = np.empty((0, 2))

    def pull(self, emg: Inlet) -> None:
        new = self.inlet.pull_rows()[:, self._wanted]
        if len(new):
            new[:, 0] += self.inlet.offset_s() - emg.offset_s()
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
