"""Why a set's forecast was withheld. The wearable sends no reason, so the host judges again."""

from collections.abc import Sequence

from myogauge_shared.forecasts import PolesModel, RepsModel, reps
from myogauge_shared.settings import Settings
from myogauge_shared.summaries import RepetitionSummary

_REASONS = {
    reps.OTHER_TEMPO: "the tempo is outside the range of the sets that '{}' was fitted to",
    reps.OTHER_POLES: "the mean pole magnitude is outside the range that '{}' was fitted to",
    reps.NOT_TIRING: "median frequency has not fallen as it did in the sets that '{}' was fitted "
    "to, so the load is probably lighter or the exercise another",
    reps.OUTLIVED: "the set has outlived the upper end of a forecast by '{}'",
}


def why_withheld(
    settings: Settings, rate_hz: float, summaries: Sequence[RepetitionSummary]
) -> list[str]:
    """One sentence for each reason, with the repetition at which it first applied."""
    model = settings.model
    if not (summaries and isinstance(model, RepsModel | PolesModel)):
        return []
    forecaster = reps.RepsForecaster(model, rate_hz, len(summaries[0].channels))
    firsts: dict[int, RepetitionSummary] = {}
    for summary in summaries:
        _, reason = forecaster.forecast(summary)
        if reason and summary.reps_left is None:
            firsts.setdefault(reason, summary)
    return [
        f"The repetitions left were withheld, first at repetition {first.number} of set "
        f"{first.set_number}: {_REASONS[reason].format(model.name)}."
        for reason, first in firsts.items()
    ]
