"""A muscle's amplitude and median frequency over a set or hold, and amplitude's reference."""

from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, linear_regression

from myogauge._core.errors import InputError, listed
from myogauge._core.results import Analysis, Repetition, RepetitionChannel, Window
from myogauge._core.sets import SetChannel, SetResult

# By channel: the EA of the reference effort, and its unit.
Reference = Mapping[str, tuple[float, str]]

_FEWEST_FOR_A_SLOPE = 4
# A line that starts lower, against its end, starts at rest: a share of that means nothing.
_LEAST_START = 0.1
# A window nearer to a hold's start or end is partly rest.
_HOLD_EDGE_S = 1.0
# A repetition's RMS can hardly be above that of its strongest second.
_MOST_OVER_SOUND = 1.5
# The fatigue reading uses these too: neither moves the spectrum much.
_TOLERATED_FLAGS = {"clipped", "gap"}


@dataclass(frozen=True)
class Series:
    """One value for each usable repetition of a set, or window of a hold."""

    t_s: Sequence[float]
    values: Sequence[float]

    @property
    def mean(self) -> float | None:
        return fmean(self.values) if self.values else None

    @property
    def line(self) -> tuple[float, float] | None:
        """The least-squares line's values at the first and at the last time."""
        if len(self.values) < _FEWEST_FOR_A_SLOPE:
            return None
        slope, intercept = linear_regression(self.t_s, self.values)
        return intercept + slope * self.t_s[0], intercept + slope * self.t_s[-1]

    @property
    def slope_per_s(self) -> float | None:
        line = self.line
        return (line[1] - line[0]) / (self.t_s[-1] - self.t_s[0]) if line else None

    @property
    def relative_slope_per_s(self) -> float | None:
        """As a fraction of the line's first value, so that people and muscles compare."""
        line, slope = self.line, self.slope_per_s
        if not line or slope is None or line[0] < _LEAST_START * line[1]:
            return None
        return slope / line[0]


@dataclass(frozen=True)
class MuscleNumbers:
    """One muscle in one set or hold. ``ea`` and ``mf_hz`` are means.

    A relative slope is a fraction of its line's first value, and ``ea_share`` of the reference.
    """

    unit: str
    verdict: str
    level: float | None
    mf_drop: float | None
    mf_hz: float | None
    mf_slope_hz_per_s: float | None
    mf_relative_slope_per_s: float | None
    ea: float | None
    ea_relative_slope_per_s: float | None
    ea_share: float | None


def numbers_of(analysis: Analysis, result: SetResult | None, name: str) -> MuscleNumbers:
    ea, mf = series_of(analysis, result, name)
    return MuscleNumbers(
        unit=analysis.units[name],
        **vars(result.channels[name] if result else SetChannel()),
        mf_hz=mf.mean,
        mf_slope_hz_per_s=mf.slope_per_s,
        mf_relative_slope_per_s=mf.relative_slope_per_s,
        ea=ea.mean,
        ea_relative_slope_per_s=ea.relative_slope_per_s,
        ea_share=share_of(analysis, name, ea.mean),
    )


def share_of(analysis: Analysis, name: str, ea: float | None) -> float | None:
    reference = analysis.reference_ea.get(name)
    return ea / reference if ea is not None and reference else None


def series_of(analysis: Analysis, result: SetResult | None, name: str) -> tuple[Series, Series]:
    """EA and MF. Both are empty without a set or hold."""
    measured: list[tuple[float, RepetitionChannel | Window]] = []
    if result and result.reps:
        for rep in (rep for rep in analysis.reps if rep.set_number == result.number):
            own = rep.channels[name]
            own = replace(own, ea=None) if is_ea_inflated(analysis, rep, name) else own
            measured.append(((rep.start_s + rep.end_s) / 2, own))
    elif result:
        first_s, last_s = result.start_s + _HOLD_EDGE_S, result.end_s - _HOLD_EDGE_S
        measured += [(w.t_s, w) for w in analysis.windows[name] if first_s < w.t_s < last_s]
    usable = [(t_s, each) for t_s, each in measured if _TOLERATED_FLAGS.issuperset(each.flags)]
    eas = {t_s: each.ea for t_s, each in usable if each.ea}
    mfs = {t_s: each.mf_hz for t_s, each in usable if each.mf_hz}
    return Series(list(eas), list(eas.values())), Series(list(mfs), list(mfs.values()))


def is_ea_inflated(analysis: Analysis, rep: Repetition, name: str) -> bool:
    """A repetition's MF is that of its sound windows, but its EA includes a brief artefact."""
    windows = analysis.windows[name]
    first, stop = (bisect(windows, t_s, key=lambda w: w.t_s) for t_s in (rep.start_s, rep.end_s))
    sound = [w.ea or 0 for w in windows[first:stop] if _TOLERATED_FLAGS.issuperset(w.flags)]
    is_partly_sound = 0 < len(sound) < stop - first
    return is_partly_sound and (rep.channels[name].ea or 0) > _MOST_OVER_SOUND * max(sound)


def reference_of(efforts: Iterable[Analysis]) -> Reference:
    """Each channel's strongest second."""
    strongest: dict[str, tuple[float, str]] = {}
    for effort in efforts:
        for name, windows in effort.windows.items():
            if (peak := _peak_ea(windows)) > strongest.get(name, (0,))[0]:
                strongest[name] = (peak, effort.units[name])
    return strongest


def _peak_ea(windows: Sequence[Window]) -> float:
    """0 if the effort's true peak is in doubt: a lesser one would make every share too large."""
    sound = [each.ea for each in windows if each.ea and not each.flags]
    peak = max(sound, default=0.0)
    stronger = [each for each in windows if (each.ea or 0) > peak]
    is_clipped = any("clipped" in each.flags for each in stronger)
    # A brief artefact may well be stronger than the effort, but does not outlast it.
    is_hidden = len(stronger) >= sum(ea > peak / 2 for ea in sound)
    return 0.0 if is_clipped or is_hidden else peak


def with_reference(analysis: Analysis, reference: Reference) -> Analysis:
    usable = {
        name: ea for name, (ea, unit) in reference.items() if analysis.units.get(name) == unit
    }
    lacking = [name for name in analysis.units if name not in usable]
    problem = f"The reference effort has no sound, unclipped signal for {listed(lacking)}."
    if not usable:
        raise InputError(f"{problem} Give one with the same electrodes, channel names and unit.")
    warnings = (*analysis.warnings, problem) if lacking else analysis.warnings
    return replace(analysis, reference_ea=usable, warnings=warnings)
