"""Activity that goes on without a break, from the windows' EA. Levels are in steps."""

from .envelope import steps

# A window under this share of the recent level is a dip.
DIP = steps(0.3)
# One over this many times the level is a surge. Within a hold it takes more.
_SURGE = steps(2.5)
_SURGE_IN_HOLD = steps(3.0)
# Rest does not waver as a hold does, so a lesser rise stands out from it.
_WAVERING = steps(0.87)
_ABOVE_SMOOTH = steps(1.7)
# Work stands this many times above the quietest window.
_CONTRAST = steps(2.0)
_LEVEL_WINDOWS = 16
_LASTING_DIP_S = 2.0
_LASTING_SURGE_S = 1.4

GOES_ON, STRAYS, FELL, ROSE = range(4)


class SteadyActivity:
    """Times are in ticks of any clock.

    Attributes:
        since, until: Its first window, or None at rest, and the latest that kept to its level.
        stood_out: The latest window that was far above it.
    """

    def __init__(self, tick_s: float) -> None:
        self._lasting_dip = int(_LASTING_DIP_S / tick_s)
        self._lasting_surge = int(_LASTING_SURGE_S / tick_s)
        self._quietest = steps(1e30)
        self.stood_out = -1
        self.restart(0, None)

    def restart(self, centre: int, level: "int | None") -> None:
        self.since = None if level is None else centre
        self.until, self.level, self._windows = centre, level or 0, 1
        self._surge_since: int | None = None
        self._is_smooth = True

    def is_above_rest(self) -> bool:
        return self.stands_above_rest(self.level)

    def stands_above_rest(self, level: int) -> bool:
        return level - self._quietest > _CONTRAST

    def add(self, centre: int, level: int, is_active: bool, is_hold: bool) -> int:
        """Returns what the window shows. After ``FELL`` or ``ROSE``, call ``begin_anew``."""
        self._quietest = min(self._quietest, level)
        change = level - self.level
        if self.since is None or not is_active or change < DIP:
            self._surge_since = None
            return STRAYS if is_hold and centre - self.until <= self._lasting_dip else FELL
        if change > (_SURGE_IN_HOLD if is_hold else _SURGE):
            self.stood_out = centre
            if self._surge_since is None:
                self._surge_since = centre
            return ROSE if centre - self._surge_since >= self._lasting_surge else STRAYS
        self._is_smooth = self._is_smooth and change > _WAVERING
        if change > _ABOVE_SMOOTH and self._is_smooth and not self.is_above_rest():
            self.stood_out = centre
        self._surge_since, self.until = None, centre
        self._windows = min(self._windows + 1, _LEVEL_WINDOWS)
        self.level += (change + self._windows // 2) // self._windows
        return GOES_ON

    def begin_anew(self, centre: int, level: "int | None") -> None:
        """From this window, or from the start of the surge that it belongs to."""
        surge_since = self._surge_since
        self.restart(centre, level)
        if surge_since is not None:
            self.since = surge_since
