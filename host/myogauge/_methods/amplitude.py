"""A muscle's amplitude and median frequency over a set or hold, and what they compare with."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, linear_regression

from myogauge._core.errors import InputError, listed
from myogauge._core.labels import folded
from myogauge._core.results import Analysis, RepetitionChannel, Window
from myogauge._core.sets import SetResult

_FEWEST_FOR_A_SLOPE = 4
# The fatigue reading uses these too: neither moves the spectrum much.
_TOLERATED_FLAGS = {"clipped", "gap"}
_SIDES = {
    "left": ("left", "l", "lt", "links", "gauche"),
    "right": ("right", "r", "rt", "rechts", "droit", "droite"),
}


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
        return slope / line[0] if line and slope is not None and line[0] > 0 else None


def series_of(analysis: Analysis, result: SetResult | None, name: str) -> tuple[Series, Series]:
    """EA and MF. Both are empty without a set or hold."""
    measured: list[tuple[float, RepetitionChannel | Window]] = []
    if result and result.reps:
        own = (rep for rep in analysis.reps if rep.set_number == result.number)
        measured += [((rep.start_s + rep.end_s) / 2, rep.channels[name]) for rep in own]
    elif result:
        windows = analysis.windows[name]
        measured += [(w.t_s, w) for w in windows if result.start_s < w.t_s < result.end_s]
    usable = [(t_s, each) for t_s, each in measured if _TOLERATED_FLAGS.issuperset(each.flags)]
    eas = {t_s: each.ea for t_s, each in usable if each.ea}
    mfs = {t_s: each.mf_hz for t_s, each in usable if each.mf_hz}
    return Series(list(eas), list(eas.values())), Series(list(mfs), list(mfs.values()))


def strongest_second(analysis: Analysis) -> dict[str, float]:
    """Each channel's greatest EA in a sound window. Clipping would make every share too large."""
    peaks = {
        name: max((w.ea for w in windows if w.ea and not w.flags), default=0.0)
        for name, windows in analysis.windows.items()
    }
    for name, windows in analysis.windows.items():
        if any("clipped" in w.flags and (w.ea or 0) > peaks[name] for w in windows):
            peaks[name] = 0.0
    return {name: peak for name, peak in peaks.items() if peak}


def with_reference(
    analysis: Analysis, peaks: Mapping[str, float], units: Mapping[str, str]
) -> Analysis:
    """``peaks`` and ``units`` are those of the reference effort."""
    usable = {
        name: peaks[name]
        for name, unit in analysis.units.items()
        if name in peaks and units[name] == unit
    }
    if not usable:
        raise InputError(
            f"The reference effort has no sound signal for {listed(list(analysis.units))}. "
            "Give one that was recorded with the same electrodes, channel names and unit."
        )
    warnings = analysis.warnings
    if lacking := [name for name in analysis.units if name not in usable]:
        warnings += (f"The reference effort has no sound, unclipped signal for {listed(lacking)}.",)
    return replace(analysis, reference_ea=usable, warnings=warnings)


def share_of_reference(analysis: Analysis, name: str, ea: float | None) -> float | None:
    reference = analysis.reference_ea.get(name)
    return ea / reference if ea and reference else None


def left_and_right(names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The pairs of channels whose names differ only in the side, as "L VL" and "R VL" do."""
    sided: dict[tuple[str, ...], dict[str, list[str]]] = {}
    for name in names:
        for side, muscle in _readings_of(name):
            sided.setdefault(muscle, {}).setdefault(side, []).append(name)
    pairs = (
        (sides["left"][0], sides["right"][0])
        for sides in sided.values()
        if [len(each) for each in sides.values()] == [1, 1]
    )
    yield from dict.fromkeys(pairs)


def _readings_of(name: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each side that the name may give, with the rest of it, less an amplifier's "EMG 3"."""
    if short := re.fullmatch(r"([A-Z]{2,3})([LR])|([LR])([A-Z]{2,3})", name):
        for side, letter in (("left", "L"), ("right", "R")):
            if name.endswith(letter):
                yield side, ("", short[0][:-1])
            if name.startswith(letter):
                yield side, (short[0][1:], "")
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?i)[: ]+EMG ?\d+$", "", name))
    parts = re.findall(r"[^\W_]+", folded(spaced))
    for side, spellings in _SIDES.items():
        if any(part in spellings for part in parts):
            yield side, tuple(part for part in parts if part not in spellings)
