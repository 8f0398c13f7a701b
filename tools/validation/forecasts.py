"""Repetitions left on real curls, always for a person whom the model has not seen."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np
from numpy.typing import NDArray

import myogauge
from myogauge import Settings, Trial
from myogauge._methods.forecasting import byerly, reps
from myogauge._methods.forecasting.sets import FIRST_SCORED, SetToFailure, cross_validate, sets_of
from myogauge._methods.forecasting.trials import measure
from myogauge_shared.chain.trend import Trends
from myogauge_shared.forecasts.reps import LOG_OFFSET
from myogauge_shared.settings import DEFAULT_BAND_HZ, Input
from myogauge_shared.summaries import ChannelRepetition, RepetitionSummary

ERROR_TARGET_REPS = 2.0
COVERAGE_TARGET = (0.7, 0.9)
LEAST_GIVEN, MOST_MISLEADING = 0.9, 0.25
_MISLEADING_REPS = 5  # by which the upper end is too low
_LAST_SETS = 3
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


def adapted_errors_reps(sets: list[SetToFailure], kinds: Sequence[str]) -> dict[str, float]:
    """On sets that follow others of their kind, which is one person at one load."""
    errors = defaultdict(list)
    for k, each in enumerate(sets):
        last = [sets[j] for j in range(k) if kinds[j] == kinds[k]][-_LAST_SETS:]
        if not last:
            continue
        general = reps.regress([s for s in sets if s.person != each.person], "", DEFAULT_BAND_HZ)
        models = {"general": general, "adapted": reps.adapt(general, last, "")}
        last_total = fmean(one.total for one in last)
        for course, left in each.course():
            if course.count >= FIRST_SCORED:
                errors["counting"].append(abs(max(last_total - course.count, 0) - left))
                for name, model in models.items():
                    errors[name].append(abs(model.forecast(course).value - left))
    return {name: round(fmean(values), 2) for name, values in errors.items()}


def level_errors_reps(
    fitted: list[SetToFailure], scored: list[SetToFailure]
) -> tuple[float, float]:
    """Of a regression on the count and the level alone, and of counting alone."""
    known, new = _levels(fitted), _levels(scored)
    weights = np.linalg.lstsq(known[:, 1:], np.log(known[:, 0] + LOG_OFFSET))[0]
    from_level = np.exp(new[:, 1:] @ weights) - LOG_OFFSET
    from_count = median(each.total for each in fitted) - new[:, 2]
    level, count = (abs(left.clip(0) - new[:, 0]).mean() for left in (from_level, from_count))
    return float(level), float(count)


def _levels(sets: list[SetToFailure]) -> NDArray[np.float64]:
    """A row for each repetition that has a level: the number left, 1, the count and the level."""
    rows = []
    for each in sets:
        trends = Trends([Input("biceps", "uV")], is_hold=False)
        for rep in each.reps:
            trends.add(rep.number, rep.channels)
            if (level := trends.read()[0][0].level) is not None:
                rows.append((max(each.total - rep.number, 0), 1, rep.number, level))
    return np.array(rows)


def bundled_shares(paths: Iterable[Path]) -> tuple[float, float]:
    """The shares of repetitions that get a forecast from ``biceps-curl``, and a misleading one."""
    settings = Settings(model="biceps-curl")
    given, misleading = [], []
    for path in paths:
        found = myogauge.analyze(path, settings).reps
        for done, rep in enumerate(found, 1):
            left = rep.reps_left
            given.append(bool(left))
            misleading.append(bool(left and len(found) - done - left.high >= _MISLEADING_REPS))
    return fmean(given), fmean(misleading)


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
    loads = [trial.name.rsplit("_", 1)[0] for trial in trials]
    print("curls, after earlier sets:", adapted_errors_reps(curls, loads))
    people = [each.person for each in features]
    print("curls-features, after earlier sets:", adapted_errors_reps(features, people))
    for title, pair in (("curls-features", (curls, features)), ("curls", (features, curls))):
        level, count = level_errors_reps(*pair)
        print(f"{title}, from the other's levels: {level:.2f} reps (count alone {count:.2f})")
    given, _ = bundled_shares((data_dir / "curls").glob("*_*.csv"))
    _, misleading = bundled_shares((data_dir / "exercises" / "leg-press").glob("*.edf"))
    print(f"biceps-curl answers {given:.0%} of curls, and misleads in {misleading:.0%} of presses")
    moved = cross_validate(features, lambda _: reps.regress(curls, "", DEFAULT_BAND_HZ))
    print(f"The curls model on curls-features: {moved['error_reps']:.2f} reps")
    for key, value in byerly.describe(curls, trials, Settings()).items():
        print(f"Paper, {key}: {value}")
    return meets(results["curls"]) and given >= LEAST_GIVEN and misleading <= MOST_MISLEADING


def _rows_by_set(path: Path) -> list[tuple[str, list[dict[str, str]]]]:
    with path.open(encoding="utf-8", newline="") as file:
        grouped = groupby(csv.DictReader(file), lambda row: row["set"])
        return [(name, list(rows)) for name, rows in grouped]
