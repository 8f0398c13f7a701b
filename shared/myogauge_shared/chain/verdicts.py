"""From one channel's measured windows and repetitions to its fatigue verdicts."""

from ..settings import Input, Settings
from ..summaries import ChannelRepetition, ChannelWindow
from .baselines import PAUSE_S, HoldBaseline, SetBaseline
from .fatigue import judge
from .layout import Layout
from .rest import RestDetector


class Verdicts:
    """Gives a verdict only to a window that is active and unflagged, once there is a baseline."""

    def __init__(self, settings: Settings, layout: Layout, source: Input) -> None:
        self._hop_s = layout.hop_s
        self._rest = RestDetector(layout.band_hz, in_microvolts=source.unit == "uV")
        self._hold = HoldBaseline(layout.hop_s)
        self._set = SetBaseline() if settings.task == "reps" else None

    def add_window(self, window: ChannelWindow, is_holding: bool = False) -> None:
        """Fills in the window's ``active``, ``fatigue``, ``mf_drop`` and ``quadrant``."""
        if window.ea is None or window.mf_hz is None:
            return
        window.active = self._rest.is_active(window.ea, window.mf_hz, not window.flags, self._hop_s)
        if self._rest.resting_s() >= PAUSE_S:
            self._hold.restart()
            if self._set:
                self._set.restart()
        elif not window.active:
            self._hold.rest()
        elif not window.flags:
            # A hold is recognised long after its fresh seconds, so they are always gathered.
            ratios, levels = self._hold.update(window.ea, window.mf_hz), self._hold.levels
            if self._set and not is_holding:
                ratios, levels = self._set.ratios(), self._set.levels
            elif self._set:
                self._set.restart()
            if ratios is not None:
                self._rest.note_effort(levels.fresh_ea)
                judge(window, ratios)

    def add_repetition(self, repetition: ChannelRepetition, starts_set: bool) -> None:
        assert self._set
        if starts_set:
            self._set.start_set()
        if repetition.ea and repetition.mf_hz and not repetition.flags:
            self._set.add_repetition(repetition.ea, repetition.mf_hz)
