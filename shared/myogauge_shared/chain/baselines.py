"""Fresh EA and MF taken from the recording itself, for want of a calibration.

Both kinds give the present EA and MF as multiples of the fresh ones, or None until they can.
"""

from ..arrays import packed

# A pause this long ends a hold or a set, and the next effort gets its own baseline.
PAUSE_S = 10.0

_ONSET_WINDOWS = 2
_FRESH_WINDOWS = 8
_STEADY_WITHIN = 1.8
# Fatigue raises EA over many seconds. A lasting jump is a new, harder effort.
_JUMP = 2.5
_JUMP_WINDOWS = 4
# One window's MF scatters by about 7 %, which is a third of its whole fall in a hold.
SMOOTHING_S = 5.0


@packed
class Levels:
    """Zero while unknown. ``ea`` and ``mf_hz`` are the present ones."""

    fresh_ea = fresh_mf_hz = ea = mf_hz = 0.0


@packed
class _Repetition:
    ea = mf_hz = 0.0


def _ratios(levels: Levels) -> tuple[float, float]:
    return levels.ea / levels.fresh_ea, levels.mf_hz / levels.fresh_mf_hz


class HoldBaseline:
    """Fresh is the hold's first four steady seconds."""

    settled_share = 1.0  # Its averages are full before it gives a ratio.

    def __init__(self, hop_s: float) -> None:
        self._hop_s = hop_s
        self.levels = Levels()
        self.restart()

    def restart(self) -> None:
        levels = self.levels
        levels.fresh_ea = levels.fresh_mf_hz = levels.ea = levels.mf_hz = 0.0
        self._steady_windows = self._jumped_windows = 0

    @property
    def has_just_begun(self) -> bool:
        return self._steady_windows == 1

    def rest(self) -> None:
        if not self.levels.fresh_ea:
            self.restart()

    def update(self, ea: float, mf_hz: float) -> tuple[float, float] | None:
        """Take an active, unflagged window."""
        if not self.levels.fresh_ea:
            self._gather(ea, mf_hz)
            return None
        if ea > _JUMP * self.levels.ea:
            self._jumped_windows += 1
            if self._jumped_windows == _JUMP_WINDOWS:
                self.restart()
                return None
        else:
            self._jumped_windows = 0
            self._follow(ea, mf_hz, self._hop_s / SMOOTHING_S)
        return _ratios(self.levels)

    def _gather(self, ea: float, mf_hz: float) -> None:
        levels = self.levels
        if not levels.ea / _STEADY_WITHIN < ea < levels.ea * _STEADY_WITHIN:
            self._steady_windows = 0
        self._steady_windows += 1
        gathered = self._steady_windows - _ONSET_WINDOWS
        self._follow(ea, mf_hz, 1 / max(gathered, 1))
        if gathered == _FRESH_WINDOWS:
            levels.fresh_ea, levels.fresh_mf_hz = levels.ea, levels.mf_hz

    def _follow(self, ea: float, mf_hz: float, weight: float) -> None:
        levels = self.levels
        levels.ea += weight * (ea - levels.ea)
        levels.mf_hz += weight * (mf_hz - levels.mf_hz)


class SetBaseline:
    """Fresh is the set's first two repetitions, and the present is its latest two.

    EA and MF swing within each repetition, so only whole repetitions can be compared.
    """

    def __init__(self) -> None:
        self.levels = Levels()
        self._previous = _Repetition()

    def start_set(self) -> None:
        self.levels.fresh_ea = self.levels.ea = self._previous.ea = 0.0

    def restart(self) -> None:
        """After a pause, say nothing until a repetition shows whether the set goes on."""
        self.levels.ea = 0.0

    def add_repetition(self, ea: float, mf_hz: float) -> None:
        levels, previous = self.levels, self._previous
        if previous.ea:
            levels.ea, levels.mf_hz = (previous.ea + ea) / 2, (previous.mf_hz + mf_hz) / 2
            if not levels.fresh_ea:
                levels.fresh_ea, levels.fresh_mf_hz = levels.ea, levels.mf_hz
        previous.ea, previous.mf_hz = ea, mf_hz

    def ratios(self) -> tuple[float, float] | None:
        return _ratios(self.levels) if self.levels.ea else None
