"""What an analysis found, in the sentences that every view leads with."""

from collections.abc import Iterator

from myogauge._core.results import Analysis, index_leads
from myogauge._core.sets import hardest
from myogauge._core.wording import LEVEL, VERDICTS, percent, work

_UNDECIDED = (
    "A verdict takes a steady trend over at least four repetitions or eight seconds, in a sound "
    "signal sampled at 500 Hz or more."
)


def findings(analysis: Analysis) -> Iterator[str]:
    """The first sentence is the headline."""
    result, name = hardest(analysis.sets), analysis.leading_channel
    end = analysis.final_fatigue(name)
    if end and index_leads(analysis.settings):
        most = f"The most tired, {name}," if len(analysis.windows) > 1 else name
        yield f"{most} had a fatigue index of {end[0]:z.2f} by the end, where 1 is exhausted."
    if result is None:
        yield "No set or hold was found."
        return
    which = f"Of {work(analysis.sets)}, the hardest was number {result.number}, "
    start = which + work([result]) if len(analysis.sets) > 1 else work([result]).capitalize()
    where = f" in {result.leading_channel}" if len(analysis.windows) > 1 else ""
    if result.level is None:
        yield f"{start}: fatigue is undecided."
        yield _UNDECIDED
    else:
        yield f"{start}: {VERDICTS[result.verdict]}{where}, level {result.level:.2f}."
        yield f"{LEVEL} The median frequency {_mf_change(result.mf_drop or 0)}."
    if result.reached_failure:
        yield "It was noted as reaching failure."
    if result.rpe is not None:
        yield f"It felt like {result.rpe:g} on Borg's scale from 0, rest, to 10, the hardest."


def _mf_change(drop: float) -> str:
    return f"{'fell' if drop >= 0 else 'rose'} by {percent(abs(drop))}"
