"""The reading of each set and hold that is found, and when one is due to be reported."""

from ..summaries import ENDED, UNDER_WAY, WITHDRAWN, RepetitionSummary, SetSummary, WindowSummary
from .layout import HOP_FRAMES, Layout
from .repetitions import Bout, BoutFinder, Span
from .trend import Trends

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..settings import Input

_WINDOWS_PER_HOLD_READING = 4


class SetReader:
    """Takes summaries in order. A hold is recognised late, so any steady work has its trend."""

    def __init__(self, inputs: "Sequence[Input]", layout: Layout, holds_only: bool) -> None:
        self._frame_inputs = layout.frame_inputs
        self._bouts = BoutFinder(layout.frame_s, holds_only)
        self._hold_trends = Trends(inputs, True)
        self._set_trends = Trends(inputs, False)
        self._steady_since: int | None = None
        self._windows_until_due = 0
        self._due: list[SetSummary] = []

    def is_holding(self) -> bool:
        return bool(self._bouts.current and self._bouts.current.is_hold)

    def admit(self, span: Span) -> bool:
        """Number a repetition. False if it is only a part of a hold."""
        is_repetition = self._bouts.admit(span)
        self._take_ended()
        return is_repetition

    def add_repetition(self, summary: RepetitionSummary) -> None:
        if summary.number == 1:
            self._set_trends.restart()
        self._set_trends.add(summary.number, summary.channels)
        self._windows_until_due = 1

    def add_window(self, summary: WindowSummary) -> tuple[SetSummary, ...]:
        """Returns what has ended, and what is under way after a repetition or two seconds held."""
        bouts, centre = self._bouts, summary.centre_index // self._frame_inputs
        bouts.add_window(centre, summary.channels)
        self._take_ended()
        bout, since = bouts.current, bouts.steady_since
        if since != self._steady_since:  # This window is left out: the weight is on its way.
            self._steady_since = since
            self._hold_trends.restart()
        elif since is not None and not (bout and bout.is_hold and bout.end < centre):
            self._hold_trends.add((centre - since) // HOP_FRAMES, summary.channels)
        self._windows_until_due -= 1
        if bout and (self._windows_until_due <= 0 if bout.is_hold else not self._windows_until_due):
            self._due.append(self._summary(bout, UNDER_WAY))
            self._windows_until_due = _WINDOWS_PER_HOLD_READING if bout.is_hold else 0
        return self._take_due()

    def close(self) -> tuple[SetSummary, ...]:
        """The recording has ended. Returns what is still to be reported."""
        self._bouts.close()
        self._take_ended()
        return self._take_due()

    def _take_ended(self) -> None:
        while self._bouts.ended:
            bout = self._bouts.ended.pop(0)
            self._due.append(self._summary(bout, WITHDRAWN if bout.is_withdrawn else ENDED))

    def _take_due(self) -> tuple[SetSummary, ...]:
        due = tuple(self._due)
        self._due.clear()
        return due

    def _summary(self, bout: Bout, state: int) -> SetSummary:
        start, end = bout.start * self._frame_inputs, bout.end * self._frame_inputs
        readings, leader = (self._hold_trends if bout.is_hold else self._set_trends).read()
        return SetSummary(bout.number, start, end, bout.reps, state, readings, leader)
