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
        self._baseline = HoldBaseline(layout.hop_s) if settings.task == "hold" else SetBaseline()

    def add_window(self, window: ChannelWindow) -> None:
        """Fills in the window's ``active``, ``fatigue``, ``mf_drop`` and ``quadrant``."""
        if window.ea is None or window.mf_hz is None:
            return
        window.active = self._rest.is_active(window.ea, window.mf_hz, not window.flags, self._hop_s)
        if self._rest.resting_s() >= PAUSE_S:
            self._baseline.restart()
        elif not window.active:
            self._baseline.rest()
        elif not window.flags:
            ratios = self._baseline.update(window.ea, window.mf_hz)
            if ratios is not None:
                self._rest.note_effort(self._baseline.levels.fresh_ea)
                judge(window, ratios)

    def add_repetition(self, repetition: ChannelRepetition, starts_set: bool) -> None:
        assert isinstance(self._baseline, SetBaseline)
        if starts_set:
            self._baseline.start_set()
        if repetition.ea and repetition.mf_hz and not repetition.flags:
            self._baseline.add_repetition(repetition.ea, repetition.mf_hz)
