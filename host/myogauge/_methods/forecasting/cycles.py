"""Intermittent loads, as Seibt and Schneider report them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from myogauge._core.results import Window


@dataclass(frozen=True)
class Cycle:
    """One stretch of work between rests, with its greatest fatigue index and heart rate."""

    start_s: float
    end_s: float
    max_fatigue: float
    max_relative_heart_rate: float | None = None


def cycles(windows: Sequence[Window]) -> list[Cycle]:
    """An intermittent load's cycles on one channel. One with no verdict is left out.

    Args:
        windows: One channel's, from the analysis of a hold.

    Returns:
        Each cycle's ``start_s``, ``end_s`` and ``max_fatigue``. If the recording has a heart rate,
        ``max_relative_heart_rate`` is its peak until the next cycle, as a multiple of its start.

    Raises:
        InputError: These are not windows.

    Example:
        >>> hold = myogauge.analyze("hold.csv", myogauge.Settings("hold"))
        >>> len(myogauge.cycles(hold.windows["synthetic"]))
        1
    """
    runs = [list(run) for _, run in groupby(windows, lambda window: window.active)]
    found = []
    for work, rest in zip(runs, [*runs[1:], []], strict=False):
        indices = [window.fatigue for window in work if window.fatigue is not None]
        # The heart lags behind the muscle, so its peak may come in the rest.
        rates = filter(None, (window.relative_heart_rate for window in work + rest))
        if work[0].active and indices:
            found.append(Cycle(work[0].t_s, work[-1].t_s, max(indices), max(rates, default=None)))
    return found
