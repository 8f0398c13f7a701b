"""Sets to failure, and how well a model foresees their ends."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import Any

from myogauge._core.errors import InputError
from myogauge_shared.forecasts import PolesModel, RepsModel
from myogauge_shared.forecasts.reps import SetCourse
from myogauge_shared.summaries import RepetitionSummary

from .trials import Measured, folds

FEWEST_REPETITIONS = 4
FIRST_SCORED = 3


@dataclass(frozen=True)
class SetToFailure:
    person: str
    rate_hz: float
    reps: Sequence[RepetitionSummary]
    total: int

    def course(self) -> Iterator[tuple[SetCourse, int]]:
        """The state after each repetition, with the number truly left."""
        course = SetCourse(self.rate_hz, len(self.reps[0].channels))
        for summary in self.reps:
            course.add(summary)
            yield course, max(self.total - summary.number, 0)


def sets_of(measured: Measured) -> list[SetToFailure]:
    trial, rate_hz = measured.trial, measured.layout.adc_rate_hz
    numbered: dict[int, list[RepetitionSummary]] = {}
    for rep in measured.reps:
        if rep.number == 1:  # It replaces a set that was withdrawn.
            numbered[rep.set_number] = []
        numbered[rep.set_number].append(rep)
    sets = [reps for reps in numbered.values() if len(reps) >= FEWEST_REPETITIONS]
    if not sets:
        raise InputError(
            f"{trial.name}: no set of at least {FEWEST_REPETITIONS} repetitions was found. "
            "Leave it out, or look at it with 'myogauge analyze'."
        )
    if trial.reps_at_failure is not None:
        return [SetToFailure(trial.person, rate_hz, max(sets, key=len), trial.reps_at_failure)]
    return [SetToFailure(trial.person, rate_hz, reps, len(reps)) for reps in sets]


def cross_validate(
    sets: Sequence[SetToFailure], fit: Callable[[list[SetToFailure]], RepsModel | PolesModel]
) -> dict[str, Any]:
    """From the third repetition on, beside the others' median set length less the count."""
    errors, count_errors, covered = [], [], []
    for training, held_out in folds(sets, lambda each: each.person):
        model, usual_total = fit(training), median(each.total for each in training)
        for course, left in (state for each in held_out for state in each.course()):
            forecast = model.forecast(course)
            if forecast and course.count >= FIRST_SCORED:
                errors.append(abs(forecast.value - left))
                count_errors.append(abs(max(usual_total - course.count, 0) - left))
                covered.append(forecast.low <= left <= forecast.high)
    return {
        "left_out": "person" if len({each.person for each in sets}) > 1 else "set",
        "error_reps": fmean(errors),
        "baseline_error_reps": fmean(count_errors),
        "beats_baseline": fmean(errors) < fmean(count_errors),
        "coverage": fmean(covered),
    }
