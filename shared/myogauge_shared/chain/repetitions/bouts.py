"""Telling sets from holds, and both from twitches and handling the weight. Levels are in steps."""

from ...summaries import ARTEFACT, FLAT, GAP, LEAD_OFF, ChannelWindow
from .bursts import LONGEST_S, RHYTHMIC
from .envelope import steps
from .steady import DIP, FELL, GOES_ON, ROSE, SteadyActivity
from .usual import DWARFED, MOST_STRAY, Span

_SHORTEST_ASKED_HOLD_S = 3.0
# A repetition is reported up to a second late, and a window's centre lies behind its end.
_REPORTING_S = 2.0
# Activity that has lasted this long was more than the wait for what followed it.
_SURELY_A_HOLD_S = 30.0
# A hold wavers. It has no valley this deep, no more than this many bursts in quick succession...
_DEEP = steps(4.0)
_MOST_WAVERS = 4
# ...and, once it is under way, no rhythm that lasts this many ripples.
_LONG_STREAK = 7
# Steady activity that has never stood above rest is rest, if a burst rises this far from it.
_FROM_REST = steps(6.0)
_UNUSABLE = ARTEFACT | FLAT | GAP | LEAD_OFF
_NOTHING = -30_000


class Bout:
    """A set or a hold, with its end as far as that is known. They are numbered from 1.

    One that ``is_withdrawn`` proved to be no work after all, and its number is used again.
    """

    def __init__(self, number: int, is_hold: bool, start: int) -> None:
        self.number = number
        self.is_hold = is_hold
        self.start = self.end = start
        self.reps = 0
        self.is_withdrawn = False
        self.level = self.energy = _NOTHING


class BoutFinder:
    """Follows windows and repetitions. Times are in ticks of any clock.

    Attributes:
        current: The set or hold under way.
        ended: Those that have ended or been withdrawn, for the caller to take away. The latest
            can still be withdrawn after it has ended.
    """

    def __init__(self, tick_s: float, holds_only: bool = False) -> None:
        self._pause = int(LONGEST_S / tick_s)
        self._shortest_hold = int(_SHORTEST_ASKED_HOLD_S / tick_s) if holds_only else self._pause
        self._reporting = int(_REPORTING_S / tick_s)
        self._surely = int(_SURELY_A_HOLD_S / tick_s)
        self._steady = SteadyActivity(tick_s)
        self.current: Bout | None = None
        self.ended: list[Bout] = []
        self._previous: Bout | None = None
        self._number = 0
        # Bursts that may yet prove to be a hold's wavering, since the last that cannot.
        self._wavers = self._last_sure_end = 0
        self._loudest = _NOTHING

    @property
    def steady_since(self) -> "int | None":
        """The start of the hold under way, or of activity that may become one."""
        since, bout = self._steady.since, self.current
        if since is None or bout is None or bout.is_hold or bout.end <= since:
            return since
        return since if self._may_be_wavers(bout) else None

    def add_window(self, centre: int, channels: list[ChannelWindow]) -> None:
        total, is_active = 0.0, False
        for window in channels:
            if window.ea and not window.flags & _UNUSABLE:
                total += window.ea
                is_active = is_active or window.active
        if self.current and centre - self.current.end > self._pause + self._reporting:
            self._end()
        if centre - self._steady.until > self._pause:  # The signal has been unusable.
            if self._hold():
                self._end()
            self._steady.restart(centre, None)
        if total:
            self._follow(centre, steps(total), is_active)

    def admit(self, span: Span) -> bool:
        """Number a repetition. Returns False if it is only a part of a hold."""
        loudest, self._loudest = self._loudest, _NOTHING
        if self._is_within_hold(span):
            return False
        if self.current and span.start_frame - self.current.end > self._pause:
            self._end()
        latest = self.current or self._previous
        if latest and _is_stray(latest) and span.energy - latest.energy > DWARFED:
            self._withdraw_latest()
        bout = self.current or self._begin(False, span.start_frame, loudest)
        bout.reps += 1
        bout.end = span.end_frame
        bout.level, bout.energy = max(bout.level, loudest), max(bout.energy, span.energy)
        span.set_number, span.number = bout.number, bout.reps
        self._wavers += 1
        if self._wavers > _MOST_WAVERS or span.depth > _DEEP or span.streak >= RHYTHMIC:
            self._wavers, self._last_sure_end = 0, bout.end
        return True

    def close(self) -> None:
        """The recording has ended."""
        if self.current:
            self._end()

    def _hold(self) -> "Bout | None":
        return self.current if self.current and self.current.is_hold else None

    def _may_be_wavers(self, bout: Bout) -> bool:
        return 0 < bout.reps <= self._wavers + _MOST_WAVERS

    def _follow(self, centre: int, level: int, is_active: bool) -> None:
        steady, hold = self._steady, self._hold()
        self._loudest = max(self._loudest, level)
        course = steady.add(centre, level, is_active, bool(hold))
        if course == GOES_ON:
            hold = hold or self._try_hold(centre)
            if hold:
                hold.end, hold.level = centre, steady.level
        elif course in (FELL, ROSE):
            if hold:
                self._end(course == ROSE and self._was_waiting(hold))
            steady.begin_anew(centre, level if is_active else None)
            self._wavers = 0

    def _was_waiting(self, hold: Bout) -> bool:
        return hold.end - hold.start < self._surely or not self._steady.is_above_rest()

    def _is_within_hold(self, span: Span) -> bool:
        """A burst that stands out from a hold, or a long rhythm, ends it."""
        hold, previous = self._hold(), self._previous
        if not hold:
            return bool(previous and previous.is_hold and span.start_frame < previous.end)
        stands_out = self._steady.stood_out >= span.start_frame or (
            span.depth > _FROM_REST and not self._steady.is_above_rest()
        )
        if not stands_out and span.streak < _LONG_STREAK:
            return True
        hold.end = max(hold.start, min(hold.end, span.start_frame))
        self._end(self._was_waiting(hold))
        self._wavers, self._last_sure_end = 0, span.end_frame
        return False

    def _try_hold(self, now: int) -> "Bout | None":
        """Steady activity is a hold once it has lasted, with too few bursts for a set."""
        steady, latest = self._steady, self.current or self._previous
        start = steady.since or 0
        needed = (self._wavers + 1) * self._pause // 2 if self._wavers else self._shortest_hold
        if now - max(start, self._last_sure_end) < needed:
            return None
        if latest and latest.end > start and self._may_be_wavers(latest):
            self._withdraw_latest()
        elif latest:
            is_next, rise = start - latest.end < self._pause, steady.level - latest.level
            if not steady.is_above_rest() or (is_next and rise < DIP):
                return None  # rest, or the weight being carried
            is_brief = _is_stray(latest) or (is_next and latest.end - latest.start < self._surely)
            if (is_next and _is_stray(latest)) or (is_brief and -rise < DIP):
                self._withdraw_latest()
            else:
                start = steady.since = max(start, latest.end)
                self.close()
        return self._begin(True, start, steady.level)

    def _begin(self, is_hold: bool, start: int, level: int) -> Bout:
        before = self._previous
        is_outdone = before and before.is_hold and before.level - level < DIP
        if before and is_outdone and not self._steady.stands_above_rest(before.level):
            self._withdraw_latest()  # It was rest, which only this work has shown.
        self._number += 1
        self.current = Bout(self._number, is_hold, start)
        return self.current

    def _end(self, withdrawn: bool = False) -> None:
        bout, before = self.current, self._previous
        assert bout
        if before and _is_stray(bout):
            puts_down = before.is_hold and bout.start - before.end < self._pause
            withdrawn = withdrawn or puts_down or before.energy - bout.energy > DWARFED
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


def _is_stray(bout: Bout) -> bool:
    return 0 < bout.reps <= MOST_STRAY
