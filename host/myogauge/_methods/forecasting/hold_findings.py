"""What a calibrated or intermittent hold showed, in sentences for every view."""

import math
from collections.abc import Iterator

from myogauge._core import wording
from myogauge._core.results import Analysis

from .cycles import cycles
from .endurance import BandCheck, band_check_of


def of_hold(analysis: Analysis, channel: str) -> Iterator[str]:
    found = cycles(analysis.windows[channel])
    rates = [cycle.max_relative_heart_rate for cycle in found]
    if len(found) > 1 and (analysis.settings.profile or any(rates)):
        peaks = ", ".join(f"{cycle.max_fatigue:.2f}" for cycle in found)
        yield f"The greatest fatigue in each of {len(found)} cycles: {peaks}."
    elif check := band_check_of(analysis, channel):
        yield from of_band(check)
    if any(rates):
        peaks = ", ".join(wording.number(rate, 2) for rate in rates)
        yield f"The greatest heart rate, as a multiple of that at the start: {peaks}."


def of_band(check: BandCheck) -> Iterator[str]:
    usual, paper = map(wording.percent, (check.share_within_usual, check.share_within))
    yield (
        f"Around Rohmert's curve, the index is within the band that 4 real holds in 5 keep to for "
        f"{usual} of the hold. It is within the paper's narrow band, which hardly any real hold "
        f"keeps to, for {paper}."
    )
    if math.isfinite(check.longest_s):
        place = "within" if check.time_is_within else "outside"
        yield (
            f"The hold lasted {check.held_s:.0f} s, {place} the paper's limits for exhaustion at "
            f"this force, {check.shortest_s:.0f} to {check.longest_s:.0f} s. Even at a load that "
            "suits the curve, 2 real holds in 5 end outside them."
        )
