"""Telling sets from holds, and both from handling the weight. Levels are in steps."""

from ...summaries import ARTEFACT, FLAT, GAP, LEAD_OFF, ChannelWindow
from .bursts import LONGEST_S, Span
from .envelope import steps

_SHORTEST_ASKED_HOLD_S = 3.0
# Activity under this share of its recent level is a dip, and over this many times it a surge.
_DIP = steps(0.3)
_SURGE = steps(2.5)
# Either must last this long to end a hold.
_LASTING_S = 2.0
_LEVEL_WINDOWS = 16
# Work stands this many times above the quietest window.
_CONTRAST = steps(3.0)
# A repetition stands this many times above steady activity that has not shown itself to be work.
_ABOVE_REST = steps(1.7)
# A hold that has lasted this long was more than the wait for what followed.
_SURELY_A_HOLD_S = 30.0
# Up to this many bursts may be twitches, or the weight being handled.
_MOST_STRAY = 2
# They are if the work beside them has this many times their energy.
_DWARFED = steps(8.0)
_UNUSABLE = ARTEFACT | FLAT | GAP | LEAD_OFF
_NEVER = -(1 << 29)


class Bout:
    """A set or a hold, with its end as far as that is known. They are numbered from 1.

    One that ``is_withdrawn`` proved to be no work after all, and its number is used again.
    """

    def __init__(self, number: int, is_hold: bool, start: int, end: int) -> None:
        self.number = number
        self.is_hold = is_hold
        self.start = start
        self.end = end
        self.reps = 0
        self.is_withdrawn = False
        self.level = self.energy = _NEVER


class BoutFinder:
    """Follows windows and repetitions. Times are in ticks of any clock.

    Attributes:
        current: The set or hold under way.
        ended: Those that have ended or been withdrawn, for the caller to take away.
        steady_since: The start of the hold under way, or of activity that may become one.
    """

    def __init__(self, tick_s: float, holds_only: bool = False) -> None:
        self._holds_only = holds_only
        self._pause = int(LONGEST_S / tick_s)
        self._shortest = int(_SHORTEST_ASKED_HOLD_S / tick_s) if holds_only else self._pause
        self._lasting = int(_LASTING_S / tick_s)
        self._surely = int(_SURELY_A_HOLD_S / tick_s)
        self.current: Bout | None = None
        self.ended: list[Bout] = []
        self.steady_since: int | None = None
        self._previous: Bout | None = None
        self._number = self._level = self._windows = self._steady_until = 0
        self._surge_since: int | None = None
        self._quietest, self._loudest = -_NEVER, _NEVER
        self._stood_out = _NEVER

    def add_window(self, centre: int, channels: list[ChannelWindow]) -> None:
        total, is_active = 0.0, False
        for window in channels:
            if window.ea and not window.flags & _UNUSABLE:
                total += window.ea
                is_active = is_active or window.active
        if total:
            level = steps(total)
            self._quietest, self._loudest = min(self._quietest, level), max(self._loudest, level)
            self._follow(centre, level if is_active else None)
        if self.current and centre - self.current.end > self._pause + self._lasting * (
            not self.current.is_hold
        ):
            self._end()
        if centre - self._steady_until > self._pause:
            self.steady_since = None

    def admit(self, span: Span) -> bool:
        """Number a repetition. Returns False if it is only a part of a hold."""
        loudest, self._loudest = self._loudest, _NEVER
        bout = self.current
        if bout and bout.is_hold:
            if self._stood_out < span.start_frame or self._has_risen():
                return False
            self._end(withdrawn=True)
        elif (
            not bout
            and self._previous
            and self._previous.is_hold
            and span.start_frame < self._previous.end
        ):
            return False
        bout = self.current
        if bout and span.start_frame - bout.end > self._pause:
            self._end()
        latest = self.current or self._previous
        if latest and _is_stray(latest) and span.energy - latest.energy > _DWARFED:
            self._withdraw_latest()
        bout = self.current or self._begin(False, span.start_frame)
        bout.reps += 1
        bout.end = span.end_frame
        bout.level, bout.energy = max(bout.level, loudest), max(bout.energy, span.energy)
        span.set_number, span.number = bout.number, bout.reps
        if bout.reps > _MOST_STRAY and self.steady_since is not None:
            self.steady_since = max(self.steady_since, bout.end)
        return True

    def close(self) -> None:
        """The recording has ended."""
        if self.current:
            self._end()

    def _follow(self, centre: int, level: "int | None") -> None:
        hold = self.current if self.current and self.current.is_hold else None
        if self.steady_since is None:
            self._start_steady(centre, centre, level)
        elif level is None or level - self._level < _DIP:
            self._surge_since = None
            if not hold or centre - hold.end > self._lasting:
                if hold:
                    self._end()
                self._start_steady(centre, centre, level)
        elif level - self._level > (_HOLD_SURGE if hold and self._has_risen() else _SURGE):
            self._surge(hold, centre, level)
        else:
            if level - self._level > _ABOVE_REST:
                self._stood_out = centre
            self._surge_since, self._steady_until = None, centre
            self._windows = min(self._windows + 1, _LEVEL_WINDOWS)
            self._level += (level - self._level + self._windows // 2) // self._windows
            hold = hold or self._begin_hold(self.steady_since, centre)
            if hold:
                hold.end, hold.level = centre, self._level

    def _surge(self, hold: "Bout | None", centre: int, level: int) -> None:
        self._stood_out = centre
        if self._surge_since is None:
            self._surge_since = centre
        elif centre - self._surge_since >= self._lasting * 3 // 4:
            if hold:
                self._end(not self._has_risen() or hold.end - hold.start < self._surely)
            self._start_steady(self._surge_since, centre, level)

    def _start_steady(self, start: int, centre: int, level: "int | None") -> None:
        self.steady_since = None if level is None else start
        self._level, self._windows = level or 0, 1
        self._surge_since, self._steady_until = None, centre

    def _has_risen(self) -> bool:
        return self._level - self._quietest > _CONTRAST

    def _begin_hold(self, start: int, now: int) -> "Bout | None":
        latest = self.current or self._previous
        if now - max(start, latest.end if latest else start) < self._shortest:
            return None
        if latest:
            is_next = start - latest.end < self._pause
            is_inside = latest.start >= start - self._lasting
            if not is_inside and (
                not self._has_risen() or (is_next and self._level - latest.level < _DIP)
            ):
                return None
            if (_is_stray(latest) and is_next) or (
                self._level - latest.level > -_DIP
                and (
                    _is_stray(latest)
                    or (latest.is_hold and is_next and latest.end - latest.start < self._surely)
                )
            ):
                self._withdraw_latest()
            elif self.current:
                self._end()
        return self._begin(True, start)

    def _begin(self, is_hold: bool, start: int) -> Bout:
        self._number += 1
        self.current = Bout(self._number, is_hold, start, start)
        return self.current

    def _end(self, withdrawn: bool = False) -> None:
        bout, before = self.current, self._previous
        assert bout
        if before and _is_stray(bout):
            follows_hold = before.is_hold and bout.start - before.end < self._pause
            withdrawn = withdrawn or follows_hold or before.energy - bout.energy > _DWARFED
        self.current = None
        self.ended.append(bout)
        if withdrawn:
            bout.is_withdrawn, self._number = True, bout.number - 1
        else:
            self._previous = bout

    def _withdraw_latest(self) -> None:
        if not self.current:
            self.current, self._previous = self._previous, None
        self._end(withdrawn=True)


_HOLD_SURGE = steps(4)


def _is_stray(bout: Bout) -> bool:
    return 0 < bout.reps <= _MOST_STRAY
