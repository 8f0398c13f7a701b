"""Time left and the calibrated index on real holds to exhaustion, as the wearable gives them."""

import csv
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import stats

from myogauge import InputError, Settings
from myogauge._methods.forecasting.holds import CHECKPOINTS, Hold, hold_of, regress
from myogauge._methods.forecasting.trials import Measured
from myogauge_shared.forecasts import HoldModel
from myogauge_shared.settings import DEFAULT_BAND_HZ

from . import holds

ENDS_NEAR_ONE_TARGET = 0.8


@dataclass(frozen=True)
class Case:
    reference: holds.Trial
    measured: Measured
    hold: Hold

    @property
    def true_s(self) -> float:
        return self.reference.end_s - self.reference.start_s


def cases(data_dir: Path) -> list[Case]:
    found = []
    for each in holds.trials(data_dir):
        if each.clipped_percent < holds.MAX_CLIPPED_PERCENT:
            measured = holds.measured(each)
            with suppress(InputError):
                found.append(Case(each, measured, hold_of(measured)))
    return found


def course(case: Case, model: HoldModel) -> np.ndarray:
    """Of judged windows: time since the reference start, index, and time left or NaN."""
    rows = [
        (
            s.centre_index / case.measured.layout.adc_rate_hz,
            s.channels[0].fatigue,
            *(vars(s.time_left).values() if s.time_left else [np.nan] * 3),
        )
        for s, _ in case.measured.judged(Settings(model=model))
        if s.channels[0].fatigue is not None
    ]
    table = np.array(rows, dtype=float)
    table[:, 0] -= case.reference.start_s
    return np.asarray(table[(table[:, 0] > 0) & (table[:, 0] < case.true_s)])


def score(
    all_cases: list[Case], ratings: dict[str, list[tuple[float, float]]], own: bool
) -> dict[str, float]:
    """With the person's other holds if ``own``, and otherwise with other people's."""
    columns = defaultdict(list)
    models: dict[str, HoldModel] = {}
    for case in all_cases:
        person, name = case.reference.person, case.reference.name
        known = [c for c in all_cases if (c.reference.person == person) == own and c is not case]
        key = name if own else person
        if key not in models and known:
            models[key] = regress([c.hold for c in known], "", DEFAULT_BAND_HZ)
        if not known or not len(table := course(case, models[key])):
            continue
        t_s, index, left_s, low_s, high_s = table.T
        for share in CHECKPOINTS:
            k = np.argmin(abs(t_s - share * case.true_s))
            if np.isnan(left_s[k]):
                continue
            columns[f"error at {share:.0%}"].append(abs((t_s[k] + left_s[k]) / case.true_s - 1))
            columns["coverage"].append(low_s[k] <= case.true_s - t_s[k] <= high_s[k])
        columns["mean's error"].append(abs(np.mean([c.true_s for c in known]) / case.true_s - 1))
        columns["ends near one"].append(0.5 <= np.median(index[-6:]) <= 1.5)
        if rated := ratings.get(name):
            at_s, exertion = np.transpose(rated)
            estimate = np.interp(at_s - case.reference.start_s, t_s, index, left=0)
            rho = stats.spearmanr(estimate, exertion).statistic if np.ptp(estimate) else 0
            columns["rank correlation with exertion"].append(rho)
    scores = {title: float(np.mean(values)) for title, values in columns.items()}
    return scores | {"holds": len(columns["ends near one"])}


def exertion_ratings(data_dir: Path) -> dict[str, list[tuple[float, float]]]:
    ratings = defaultdict(list)
    with (data_dir / "holds" / "exertion.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            ratings[row["trial"]].append((float(row["t_s"]), float(row["exertion"])))
    return ratings


def report(data_dir: Path) -> bool:
    found, ratings = cases(data_dir), exertion_ratings(data_dir)
    for title, own in (("A new person", False), ("With their other holds", True)):
        scores = score(found, ratings, own)
        print(f"{title}: " + ", ".join(f"{key} {value:.3g}" for key, value in scores.items()))
    return scores["ends near one"] >= ENDS_NEAR_ONE_TARGET
