"""The fatigue reading: how far a muscle's spectrum has moved down over a whole set or hold.

The shift is in nepers of frequency, from a straight line through every usable repetition or
window. Amplitude plays no part, since it often falls near failure.
"""

import math

from ..arrays import Items, float_items
from ..summaries import CLIPPED, FATIGUE, NO_FATIGUE, SLIGHT_GAP, UNDECIDED, ChannelReading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..settings import Input
    from ..summaries import ChannelRepetition, ChannelWindow

# The median shift at failure, of curls and of holds alike. Its level is 1.
FAILURE_SHIFT = 0.28
# Fatigue is at least this shift, and this many standard errors. Knowing the error from few
# points, and trying several channels, both raise the second.
LEAST_SHIFT = 0.07
_LEAST_ERRORS = 2.1
_ERRORS_PER_LOG_CHANNELS = 0.4
_SMALL_SAMPLE_WIDENING = 0.8  # Follows Student's t within 10 % from three degrees of freedom.
# A few repetitions can fall on a line by chance, so they are taken to scatter at least this much.
_LEAST_SCATTER = 0.04
# "None" needs a shift that is surely, by 90 %, less than this.
_MOST_SHIFT_FOR_NONE = 0.16
_SURE_ERRORS = 1.3
_FEWEST_REPETITIONS = 4
_FEWEST_WINDOWS = 16
# Dimitrov's index goes with about the fourth power of a period, since the band cuts its moments.
_SHIFT_PER_LOG_DIMITROV = 0.25
# A channel this much weaker than the strongest is a bystander, unless it is surely at work.
_BYSTANDER_SHARE = 0.25
_SURELY_WORKING_UV = 30.0

# A channel's record. Three series have Welford's running mean, and then the sum of their products
# with the first: the place, the shift, and the shift of MF alone.
_PLACE, _SHIFT, _MF_SHIFT = 0, 2, 4
_SHIFT_SQUARES, _COUNT, _CLIPPED, _EA, _FIRST_PLACE, _LAST_PLACE, _DIMITROV_ZERO = range(6, 13)
_RECORD_SIZE = 13


class Trends:
    """Each channel's line through the repetitions of a set, or the windows of a hold."""

    def __init__(self, inputs: "Sequence[Input]", is_hold: bool) -> None:
        self._inputs = inputs
        self._is_hold = is_hold
        self._records = float_items(_RECORD_SIZE * len(inputs))

    def restart(self) -> None:
        for k in range(0, len(self._records), _RECORD_SIZE):
            self._records[k + _COUNT] = 0

    def add(self, place: int, channels: "Sequence[ChannelRepetition | ChannelWindow]") -> None:
        for k, each in enumerate(channels):
            # Clipping spoils Dimitrov's index, but only shrinks the fall of MF.
            if each.ea and each.mf_hz and not each.flags & ~(CLIPPED | SLIGHT_GAP):
                record = self._record(k)
                _count(record, place, each.ea, each.flags)
                dimitrov = None if each.flags else getattr(each, "dimitrov", None)
                _add_point(record, -math.log(each.mf_hz), dimitrov)

    def read(self) -> tuple[list[ChannelReading], int]:
        """Each channel's reading, and which leads: the most tired, or else the strongest."""
        fewest = _FEWEST_WINDOWS if self._is_hold else _FEWEST_REPETITIONS
        records = [self._record(k) for k in range(len(self._inputs))]
        eas = [record[_EA] if record[_COUNT] >= fewest else 0 for record in records]
        least_ea = _BYSTANDER_SHARE * max(eas)
        working = [
            ea > (min(least_ea, _SURELY_WORKING_UV) if source.unit == "uV" else least_ea)
            for ea, source in zip(eas, self._inputs)
        ]
        errors = _LEAST_ERRORS + _ERRORS_PER_LOG_CHANNELS * math.log(sum(working) or 1)
        readings = [
            _reading(record, self._is_hold, errors) if is_working else ChannelReading()
            for record, is_working in zip(records, working)
        ]
        ranks = [_rank(reading) for reading in readings]
        return readings, ranks.index(max(ranks)) if any(ranks) else eas.index(max(eas))

    def _record(self, channel: int) -> Items:
        return self._records[channel * _RECORD_SIZE : (channel + 1) * _RECORD_SIZE]


def level_of(shift: float) -> float:
    """0 when fresh, 1 at a typical failure, and under 2: people's shifts differ fourfold there."""
    return 2 * shift / (shift + FAILURE_SHIFT) if shift > 0 else 0.0


def _count(record: Items, place: int, ea: float, flags: int) -> None:
    if not record[_COUNT]:
        for k in range(_RECORD_SIZE):
            record[k] = 0
        record[_FIRST_PLACE] = place
    record[_LAST_PLACE] = place
    record[_COUNT] += 1
    record[_EA] += (ea - record[_EA]) / record[_COUNT]
    if flags & CLIPPED:
        record[_CLIPPED] += 1


def _add_point(record: Items, mf_shift: float, dimitrov: float | None) -> None:
    shift = mf_shift
    if dimitrov:
        shift = _SHIFT_PER_LOG_DIMITROV * math.log(dimitrov)
        # The two start level, so that a point with MF alone lies on the same line.
        record[_DIMITROV_ZERO] = record[_DIMITROV_ZERO] or mf_shift - shift
        shift = (mf_shift + record[_DIMITROV_ZERO] + shift) / 2
    place_deviation = record[_LAST_PLACE] - record[_PLACE]
    _add_to_series(record, _PLACE, record[_LAST_PLACE], place_deviation)
    _add_to_series(record, _MF_SHIFT, mf_shift, place_deviation)
    record[_SHIFT_SQUARES] += _add_to_series(record, _SHIFT, shift, place_deviation)


def _add_to_series(record: Items, series: int, value: float, place_deviation: float) -> float:
    """Returns what the value adds to the series' sum of squares."""
    before = value - record[series]
    record[series] += before / record[_COUNT]
    after = value - record[series]
    record[series + 1] += place_deviation * after
    return before * after


def _reading(record: Items, is_hold: bool, least_errors: float) -> ChannelReading:
    place_squares, products = record[_PLACE + 1], record[_SHIFT + 1]
    per_product = (record[_LAST_PLACE] - record[_FIRST_PLACE]) / place_squares
    shift = products * per_product
    # Windows overlap by half, so two count as one.
    freedom = (record[_COUNT] / 2 if is_hold else record[_COUNT]) - 2
    variance = (record[_SHIFT_SQUARES] - products * products / place_squares) / freedom
    error = per_product * math.sqrt(max(variance, _LEAST_SCATTER**2) * place_squares)
    mf_drop = 1 - math.exp(-record[_MF_SHIFT + 1] * per_product)
    if shift > max(LEAST_SHIFT, error * _widened(least_errors, freedom)):
        return ChannelReading(FATIGUE, level_of(shift), mf_drop)
    is_small = shift + error * _widened(_SURE_ERRORS, freedom) < _MOST_SHIFT_FOR_NONE
    if is_small and 2 * record[_CLIPPED] < record[_COUNT]:
        return ChannelReading(NO_FATIGUE, level_of(shift), mf_drop)
    return ChannelReading(UNDECIDED, None, mf_drop)


def _rank(reading: ChannelReading) -> float:
    """A muscle that may be tiring leads one that is not, so "none" holds for them all."""
    if reading.verdict == FATIGUE:
        return 1 + (reading.level or 0)
    mf_drop = reading.mf_drop or 0
    return mf_drop if reading.verdict == UNDECIDED and mf_drop > LEAST_SHIFT else 0


def _widened(errors: float, freedom: float) -> float:
    return errors * (1 + _SMALL_SAMPLE_WIDENING * errors / freedom)
