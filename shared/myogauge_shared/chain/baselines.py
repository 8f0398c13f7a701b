"""Fresh EA and MF taken from the recording itself, for want of a calibration.

Both kinds give the present EA and MF as multiples of the fresh ones, or None until they can.
"""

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

_FRESH_REPETITIONS = 2


class HoldBaseline:
    """Fresh is the hold's first four steady seconds."""

    def __init__(self, hop_s: float) -> None:
        self._smoothing = hop_s / SMOOTHING_S
        self.restart()

    def restart(self) -> None:
        self.fresh_ea = self._fresh_mf_hz = 0.0
        self._ea = self._mf_hz = 0.0
        self._steady_windows = self._jumped_windows = 0

    @property
    def has_just_begun(self) -> bool:
        return self._steady_windows == 1

    def rest(self) -> None:
        if not self.fresh_ea:
            self.restart()

    def update(self, ea: float, mf_hz: float) -> tuple[float, float] | None:
        """Take an active, unflagged window."""
        if not self.fresh_ea:
            self._gather(ea, mf_hz)
            return None
        if ea > _JUMP * self._ea:
            self._jumped_windows += 1
            if self._jumped_windows == _JUMP_WINDOWS:
                self.restart()
                return None
        else:
            self._jumped_windows = 0
            self._follow(ea, mf_hz, self._smoothing)
        return self._ea / self.fresh_ea, self._mf_hz / self._fresh_mf_hz

    def _gather(self, ea: float, mf_hz: float) -> None:
        if not self._ea / _STEADY_WITHIN < ea < self._ea * _STEADY_WITHIN:
            self._steady_windows = 0
        self._steady_windows += 1
        gathered = self._steady_windows - _ONSET_WINDOWS
        self._follow(ea, mf_hz, 1 / max(gathered, 1))
        if gathered == _FRESH_WINDOWS:
            self.fresh_ea, self._fresh_mf_hz = self._ea, self._mf_hz

    def _follow(self, ea: float, mf_hz: float, weight: float) -> None:
        self._ea += weight * (ea - self._ea)
        self._mf_hz += weight * (mf_hz - self._mf_hz)


class SetBaseline:
    """Fresh is the set's first two repetitions, and the present is its latest two.

    EA and MF swing within each repetition, so only whole repetitions can be compared.
    """

    def __init__(self) -> None:
        self.start_set()

    def start_set(self) -> None:
        self.fresh_ea = self._fresh_mf_hz = 0.0
        self._latest: list[tuple[float, float]] = []
        self._ratios: tuple[float, float] | None = None

    def restart(self) -> None:
        """After a pause, say nothing until a repetition shows whether the set goes on."""
        self._ratios = None

    def rest(self) -> None:
        """Rest between repetitions changes nothing."""

    def add_repetition(self, ea: float, mf_hz: float) -> None:
        self._latest = self._latest[1 - _FRESH_REPETITIONS :] + [(ea, mf_hz)]
        if len(self._latest) < _FRESH_REPETITIONS:
            return
        ea, mf_hz = (sum(values) / _FRESH_REPETITIONS for values in zip(*self._latest))
        if not self.fresh_ea:
            self.fresh_ea, self._fresh_mf_hz = ea, mf_hz
        self._ratios = (ea / self.fresh_ea, mf_hz / self._fresh_mf_hz)

    def update(self, ea: float, mf_hz: float) -> tuple[float, float] | None:
        return self._ratios
