"""One channel's verdicts in a hold that has a profile or a model."""

from ..chain.baselines import PAUSE_S, HoldBaseline
from ..chain.fatigue import judge
from ..chain.layout import Layout
from ..chain.rest import RestDetector
from ..settings import Input, Settings
from ..summaries import FORCE_RANGE, SLIGHT_GAP, ChannelWindow, Forecast
from .holds import HoldModel
from .profile import CalibratedBaseline, Calibration

RESTING_FORCE = 0.04
# Nothing shows when a stated load has been reached, so the first second is left out.
_ONSET_WINDOWS = 2
# An index this high, this early, means that the recording began in mid-hold.
_MID_HOLD_INDEX = 0.5
_MID_HOLD_CHECK_S = 5.0


class HoldVerdicts:
    """Judges windows against the profile's curves, or else against the hold's own start.

    Attributes:
        spent: The share of the usual capacity that this effort has used.
        ratios: The latest window's EA and MF as multiples of the fresh ones, if it was judged.
    """

    def __init__(self, settings: Settings, layout: Layout, source: Input) -> None:
        profile, model = settings.profile, settings.model
        calibration = profile.calibration_of(source) if profile else Calibration(source.unit)
        self._calibration = calibration
        self._model = model if isinstance(model, HoldModel) else calibration.hold_model
        self._is_measured = settings.load is None
        self._hop_s = layout.hop_s
        self._rest = RestDetector(layout.band_hz, in_microvolts=source.unit == "uV")
        self._baseline = (CalibratedBaseline if calibration.ea_curve else HoldBaseline)(self._hop_s)
        self._resting_s = 0.0
        self._active_windows = 0
        self._last_force: float | None = None
        self.spent = self._held_s = 0.0
        self._knows_start = False
        self._begin_effort()
        self.ratios: tuple[float, float] | None = None

    @property
    def fresh_ea(self) -> float:
        return self._baseline.fresh_ea

    def add_window(
        self, window: ChannelWindow, force: float | None, is_steady: bool
    ) -> Forecast | None:
        """Fill in the window's verdict. ``force`` is a fraction of MVC. Returns the time left."""
        self.ratios = None
        self._sense_activity(window, force)
        if not window.active:
            return None
        model = self._model
        self.ratios = self._ratios_of(window, force, is_steady)
        self._held_s += self._hop_s
        self._last_force = force or self._last_force  # A sensor's gap is not a change of force.
        if model and (self._last_force or not self._calibration.ea_curve):
            self.spent += self._hop_s / model.endurance_s(self._last_force)
        if self.ratios is None:
            return None
        self._rest.effort_ea = self.fresh_ea
        index = judge(window, self.ratios, model.exponents if model else None)
        if model is None:
            return None
        if not self._knows_start and self._held_s >= _MID_HOLD_CHECK_S:
            self._knows_start = True
            if model.exponents and index > _MID_HOLD_INDEX:
                self.spent = max(self.spent, index)
        return model.forecast(self.spent, index, force)

    def _begin_effort(self) -> None:
        self.spent = self._held_s = 0.0
        self._knows_start = isinstance(self._baseline, HoldBaseline)

    def _sense_activity(self, window: ChannelWindow, force: float | None) -> None:
        if self._is_measured and force is not None:
            window.active = force >= RESTING_FORCE
        elif window.ea is not None and window.mf_hz is not None:
            is_sound = not window.flags
            window.active = self._rest.is_active(window.ea, window.mf_hz, is_sound, self._hop_s)
        else:
            return
        self._active_windows = self._active_windows + 1 if window.active else 0
        self._resting_s = 0.0 if window.active else self._resting_s + self._hop_s
        if self._resting_s >= PAUSE_S:
            self._baseline.restart()
            self._begin_effort()
        elif not window.active:
            self._baseline.rest()

    def _ratios_of(
        self, window: ChannelWindow, force: float | None, is_steady: bool
    ) -> tuple[float, float] | None:
        baseline = self._baseline
        doubts = window.flags & ~SLIGHT_GAP if self._calibration.ea_curve else window.flags
        if doubts or window.ea is None or window.mf_hz is None:
            return None
        if isinstance(baseline, HoldBaseline):
            ratios = baseline.update(window.ea, window.mf_hz)
            if baseline.has_just_begun:
                self._begin_effort()
            return ratios
        has_settled = is_steady if self._is_measured else self._active_windows > _ONSET_WINDOWS
        if force is None or not has_settled:
            return None
        fresh = self._calibration.fresh(force)
        if fresh is None:
            window.flags |= FORCE_RANGE
            return None
        baseline.fresh_ea, baseline.fresh_mf_hz = fresh
        return baseline.update(window.ea, window.mf_hz)
