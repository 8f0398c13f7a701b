"""Where and why a signal is in doubt, the same in the terminal, a report and the app."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from myogauge._core import wording
from myogauge._core.results import Analysis, Window

EXPLANATIONS = {
    "clipped": "A clipped signal went past what the amplifier can measure.",
    "mains hum": "Mains hum is interference from the power supply.",
    "artefact": "An artefact is a jolt that is not the muscle's, as when a cable moves.",
}


class DoubtfulSpan(NamedTuple):
    start_s: float
    end_s: float
    text: str


def doubtful_spans(windows: Sequence[Window]) -> Iterator[DoubtfulSpan]:
    """Neighbouring doubtful windows are one span. Windows overlap, but the spans do not."""
    for is_doubtful, neighbours in groupby(windows, lambda window: bool(window.flags)):
        if is_doubtful:
            run = list(neighbours)
            half_s = (windows[-1].t_s - windows[0].t_s) / max(2 * len(windows) - 2, 1)
            flags = dict.fromkeys(flag for window in run for flag in window.flags)
            yield DoubtfulSpan(run[0].t_s - half_s, run[-1].t_s + half_s, wording.flags(flags))


def doubts_of(analysis: Analysis) -> Iterator[tuple[str, list[str], str]]:
    """Each kind of doubt, its share of the time in each channel, and its remedy."""
    for flag, remedy in wording.REMEDIES.items():
        shares = [
            f"{name}: {share}"
            for name, windows in analysis.windows.items()
            if (share := wording.flagged_share(flag, windows))
        ]
        if shares:
            yield wording.FLAGS[flag], shares, remedy
