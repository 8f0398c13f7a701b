"""Repetitions left on real curls, always for a person whom the model has not seen."""

import csv
from itertools import groupby
from pathlib import Path
from statistics import fmean
from typing import Any

import myogauge
from myogauge import Settings, Trial
from myogauge._methods.forecasting import byerly, reps
from myogauge._methods.forecasting.sets import FIRST_SCORED, SetToFailure, cross_validate, sets_of
from myogauge._methods.forecasting.trials import folds, measure
from myogauge_shared.settings import DEFAULT_BAND_HZ
from myogauge_shared.summaries import ChannelRepetition, RepetitionSummary

ERROR_TARGET_REPS = 2.0
COVERAGE_TARGET = (0.7, 0.9)
_FAILURE_RATING = 10
_FEATURES_RATE_HZ = 2000


def curl_trials(data_dir: Path) -> list[Trial]:
    """The sets whose last repetition was rated 9 or 10. A 9 means that one more was left."""
    trials = []
    for name, rows in _rows_by_set(data_dir / "curls" / "reps.csv"):
        reserve = _FAILURE_RATING - int(rows[-1]["rpe"])
        if reserve <= 1:
            recording = myogauge.read(data_dir / "curls" / f"{name}.csv")
            trials.append(Trial(recording, name, rows[0]["subject"], None, len(rows) + reserve))
    return trials


def curl_sets(trials: list[Trial]) -> list[SetToFailure]:
    return [each for trial in trials for each in sets_of(measure(trial, "reps", Settings()))]


def feature_sets(data_dir: Path) -> list[SetToFailure]:
    """These have no raw signal, so their poles and Dimitrov's index are constant."""
    sets = []
    for name, rows in _rows_by_set(data_dir / "curls-features" / "reps.csv"):
        summaries = [
            RepetitionSummary(
                1,
                number,
                int(row["start_sample"]),
                int(row["end_sample"]),
                [ChannelRepetition([(0.5, 0.0)], float(row["rms"]), float(row["mf_hz"]), 1.0)],
            )
            for number, row in enumerate(rows, 1)
        ]
        sets.append(SetToFailure(name.split("-")[0], _FEATURES_RATE_HZ, summaries, len(rows)))
    return sets


def score(sets: list[SetToFailure]) -> dict[str, Any]:
    return cross_validate(sets, lambda some: reps.regress(some, "", DEFAULT_BAND_HZ))


def adapted_error_reps(sets: list[SetToFailure]) -> float:
    """Other people's model, adapted to the sets that this person had recorded before."""
    errors = []
    for others, own in folds(sets, lambda each: each.person):
        general = reps.regress(others, "", DEFAULT_BAND_HZ)
        for k, each in enumerate(own):
            model = reps.adapt(general, own[:k], "")
            for course, left in each.course():
                if course.count >= FIRST_SCORED and (forecast := model.forecast(course)):
                    errors.append(abs(forecast.value - left))
    return fmean(errors)


def meets(result: dict[str, Any]) -> bool:
    low, high = COVERAGE_TARGET
    return bool(result["error_reps"] <= ERROR_TARGET_REPS and low <= result["coverage"] <= high)


def report(data_dir: Path) -> bool:
    trials = sorted(curl_trials(data_dir), key=lambda t: (t.person, int(t.name.split("_")[-1])))
    curls, features = curl_sets(trials), feature_sets(data_dir)
    paper = cross_validate(curls, lambda some: byerly.regress(some, "", DEFAULT_BAND_HZ))
    results = {"curls": score(curls), "curls, paper": paper, "curls-features": score(features)}
    for title, result in results.items():
        print(
            f"{title}: {result['error_reps']:.2f} reps (count alone "
            f"{result['baseline_error_reps']:.2f}), interval covers {result['coverage']:.0%}"
        )
    for title, sets in (("curls", curls), ("curls-features", features)):
        print(f"{title}, adapted to earlier sets: {adapted_error_reps(sets):.2f} reps")
    moved = cross_validate(features, lambda _: reps.regress(curls, "", DEFAULT_BAND_HZ))
    print(f"The curls model on curls-features: {moved['error_reps']:.2f} reps")
    for key, value in byerly.describe(curls, trials, Settings()).items():
        print(f"Paper, {key}: {value}")
    return meets(results["curls"])


def _rows_by_set(path: Path) -> list[tuple[str, list[dict[str, str]]]]:
    with path.open(encoding="utf-8", newline="") as file:
        grouped = groupby(csv.DictReader(file), lambda row: row["set"])
        return [(name, list(rows)) for name, rows in grouped]
