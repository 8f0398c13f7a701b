"""One channel's verdicts in a hold that has a profile or a model."""

from ..arrays import packed
from ..forecasts.holds import (
    CONVINCING_MF_DROP,
    LEAST_FORCE,
    LIGHT_FORCE,
    HoldModel,
    reason_to_withhold,
)
from ..forecasts.profile import Calibration
from ..settings import Input, Settings
from ..summaries import FORCE_RANGE, SLIGHT_GAP, ChannelWindow, Forecast
from .baselines import PAUSE_S, SMOOTHING_S, HoldBaseline, Levels
from .fatigue import judge
from .layout import Layout
from .rest import RestDetector

RESTING_FORCE = 0.04
# Nothing shows when a stated load has been reached, so the first second is left out.
_ONSET_WINDOWS = 2
# An index this high, this early, means that the recording began in mid-hold.
_MID_HOLD_INDEX = 0.5
_MID_HOLD_CHECK_S = 5.0


@packed
class _Averages:
    weight = ea_ratio = mf_ratio = 0.0


class CalibratedBaseline:
    """Fresh is what the curves say at the present force, so the hold's start is not needed."""

    def __init__(self, hop_s: float) -> None:
        self._kept = 1 - hop_s / SMOOTHING_S
        self.levels = Levels()
        self._mean = _Averages()

    @property
    def settled_share(self) -> float:
        """How full the averages are, from near 0 at the first window to 1."""
        return self._mean.weight * (1 - self._kept)

    def restart(self) -> None:
        mean = self._mean
        mean.weight = mean.ea_ratio = mean.mf_ratio = 0.0

    def rest(self) -> None:
        """The muscle recovers unseen, so what was measured before counts for less."""
        self._mean.weight *= self._kept

    def update(self, ea: float, mf_hz: float) -> tuple[float, float] | None:
        mean = self._mean
        mean.weight = mean.weight * self._kept + 1
        mean.ea_ratio += (ea / self.levels.fresh_ea - mean.ea_ratio) / mean.weight
        mean.mf_ratio += (mf_hz / self.levels.fresh_mf_hz - mean.mf_ratio) / mean.weight
        return mean.ea_ratio, mean.mf_ratio


@packed
class _Effort:
    """``last_force`` is zero until one is known, and the ratios unless the window was judged."""

    spent = held_s = resting_s = last_force = ea_ratio = mf_ratio = 0.0


class HoldVerdicts:
    """Judges windows against the profile's curves, or else against the hold's own start.

    Attributes:
        withheld: Why the latest judged window got no forecast, or zero.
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
        self._effort = _Effort()
        self._active_windows = 0
        self._knows_start = False
        self.withheld = 0
        self._begin_effort()

    @property
    def spent(self) -> float:
        """The share of the usual capacity that this effort has used."""
        return self._effort.spent

    @property
    def ratios(self) -> tuple[float, float] | None:
        """The latest window's EA and MF as multiples of the fresh ones, if it was judged."""
        return (self._effort.ea_ratio, self._effort.mf_ratio) if self._effort.ea_ratio else None

    def add_window(
        self, window: ChannelWindow, force: float | None, is_steady: bool
    ) -> Forecast | None:
        """Fill in the window's verdict. ``force`` is a fraction of MVC. Returns the time left."""
        effort, model = self._effort, self._model
        effort.ea_ratio = 0.0
        self._sense_activity(window, force)
        if not window.active:
            return None
        ratios = self._ratios_of(window, force, is_steady)
        effort.held_s += self._hop_s
        effort.last_force = force or effort.last_force  # A sensor's gap is not a change of force.
        if model and (effort.last_force or not self._calibration.ea_curve):
            effort.spent += self._hop_s / model.endurance_s(effort.last_force or None)
        if ratios is None:
            return None
        effort.ea_ratio, effort.mf_ratio = ratios
        self._rest.note_effort(self._baseline.levels.fresh_ea)
        index = judge(window, ratios, model.exponents if model else None)
        if model and model.exponents:
            ceiling = self._baseline.settled_share * ((1 - ratios[1]) / CONVINCING_MF_DROP) ** 2
            index = window.fatigue = min(index, ceiling)
        return self._forecast(model, window, index, force) if model else None

    def _forecast(
        self, model: HoldModel, window: ChannelWindow, index: float, force: float | None
    ) -> Forecast | None:
        effort = self._effort
        if not self._knows_start and effort.held_s >= _MID_HOLD_CHECK_S:
            self._knows_start = True
            if model.exponents and index > _MID_HOLD_INDEX:
                effort.spent = max(effort.spent, index)
        if force is not None and force < LEAST_FORCE:
            self.withheld = LIGHT_FORCE
        elif self._knows_start:
            before = self.withheld
            self.withheld = reason_to_withhold(model, effort.spent, window, effort.ea_ratio, before)
        else:
            self.withheld = 0
        return None if self.withheld else model.forecast(effort.spent, index, force)

    def _begin_effort(self) -> None:
        self._effort.spent = self._effort.held_s = 0.0
        self.withheld = 0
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
        self._effort.resting_s = 0.0 if window.active else self._effort.resting_s + self._hop_s
        if self._effort.resting_s >= PAUSE_S:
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
        baseline.levels.fresh_ea, baseline.levels.fresh_mf_hz = fresh
        return baseline.update(window.ea, window.mf_hz)
