"""Median frequency and the uncalibrated index on real biceps holds to exhaustion."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy import signal, stats

import myogauge
from myogauge._methods.forecasting.trials import Measured, measure

MAX_CLIPPED_PERCENT = 1.0
MF_TARGET_HZ = 4.0
CORRELATION_TARGET = 0.9


@dataclass(frozen=True)
class Trial:
    name: str
    person: str
    start_s: float
    end_s: float
    clipped_percent: float
    path: Path


@dataclass(frozen=True)
class HoldScore:
    """One hold, between its reference start and end."""

    mf_error_hz: float
    rank_correlation: float
    judged_share: float


def trials(data_dir: Path) -> list[Trial]:
    folder = data_dir / "holds"
    with (folder / "trials.csv").open(newline="") as table:
        return [
            Trial(
                row["trial"],
                row["subject"],
                float(row["start_s"]),
                float(row["end_s"]),
                float(row["clipped_percent"]),
                folder / f"{row['trial']}.edf",
            )
            for row in csv.DictReader(table)
        ]


def score_all(data_dir: Path) -> list[HoldScore]:
    return [score(t) for t in trials(data_dir) if t.clipped_percent < MAX_CLIPPED_PERCENT]


@cache
def measured(trial: Trial) -> Measured:
    named = myogauge.Trial(myogauge.read(trial.path), trial.name, trial.person)
    return measure(named, "hold", myogauge.Settings())


def score(trial: Trial) -> HoldScore:
    (channel,) = measured(trial).trial.recording.emg
    rows = [
        (summary.centre_index / channel.fs_hz, window.mf_hz, window.fatigue)
        for summary in measured(trial).windows
        for window in summary.channels
    ]
    held = [row for row in rows if trial.start_s < row[0] < trial.end_s]
    t_s, mf_hz, fatigue = np.array(held, dtype=float).T

    error_hz = np.nanmean(abs(mf_hz - _scipy_mf_hz(channel, t_s)))
    judged = np.isfinite(fatigue)
    # An index that never leaves zero has not followed time, so it counts as no correlation.
    moved = judged.any() and np.ptp(fatigue[judged]) > 0
    correlation = stats.spearmanr(t_s[judged], fatigue[judged]).statistic if moved else 0.0
    return HoldScore(float(error_hz), float(correlation), float(judged.mean()))


def _scipy_mf_hz(channel: myogauge.Channel, centres_s: np.ndarray) -> np.ndarray:
    """The same windows with none of the chain's code: zero-phase, undecimated, no notch."""
    band = signal.butter(4, [20, 450], "band", fs=channel.fs_hz, output="sos")
    filtered = signal.sosfiltfilt(band, channel.samples)
    half = round(0.512 * channel.fs_hz)
    segments = [
        filtered[c - half : c + half] for c in np.rint(centres_s * channel.fs_hz).astype(int)
    ]
    frequencies_hz, power = signal.periodogram(np.array(segments), channel.fs_hz, "triang")
    cumulative = power.cumsum(axis=1)
    return np.asarray(frequencies_hz[np.argmax(cumulative >= cumulative[:, -1:] / 2, axis=1)])


def report(data_dir: Path) -> bool:
    scores = score_all(data_dir)
    errors_hz = [s.mf_error_hz for s in scores]
    correlations = [s.rank_correlation for s in scores]
    lower, median, upper = np.percentile(correlations, [25, 50, 75])
    print(f"{len(scores)} holds that clip under {MAX_CLIPPED_PERCENT:g} %")
    print(
        f"MF against scipy, mean absolute difference by hold: median {np.median(errors_hz):.2f} Hz,"
        f" worst {max(errors_hz):.2f} Hz (target {MF_TARGET_HZ:g})"
    )
    print(
        f"Index against time, rank correlation: median {median:.3f} (target {CORRELATION_TARGET}),"
        f" quartiles {lower:.2f} and {upper:.2f}"
    )
    print(f"Windows with a verdict: median {np.median([s.judged_share for s in scores]):.0%}")
    return bool(max(errors_hz) <= MF_TARGET_HZ and median >= CORRELATION_TARGET)
