"""Repetitions and holds found in real recordings, beside their labels. Defaults only."""

import csv
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.signal import fftconvolve

import myogauge
from myogauge._methods.count_doubts import count_doubts

LEAST_EXACT_CURL_SETS = 28
LEAST_EXACT, LEAST_WITHIN_ONE = 0.85, 0.95
LEAST_SINGLE_HOLDS, LEAST_TIMED_HOLDS = 0.95, 0.9
TIMING_TOLERANCE_S = 5.0
RESTS_S = (0, 2, 13, 14, 15, 20, 60)
# These are too fast to count, and need only be called doubtful.
FAST = ("knee-walk", "running", "fast-grips")
_MOST_CLIPPED_PERCENT = 1.0
_LIFTS_RATE_HZ = 1000.0
# Model-labelled, from plots.
_EASY_CURL_COUNTS = (10, 13, 11)
_BURST_COUNT = 30


@dataclass(frozen=True)
class Count:
    """One set's repetitions."""

    name: str
    found: int
    reference: int
    is_doubted: bool = False

    @property
    def error(self) -> int:
        return self.found - self.reference


def curls(data_dir: Path) -> list[Count]:
    """The reference comes from a motion sensor on the wrist."""
    folder = data_dir / "curls"
    references = Counter(row["set"] for row in _rows(folder / "reps.csv"))
    return [
        _count(name, myogauge.read(folder / f"{name}.csv"), reference)
        for name, reference in references.items()
    ]


def clipped_lifts(data_dir: Path) -> list[Count]:
    """A click separates two repetitions; those between the first and last click are counted."""
    counts = []
    for clicks in sorted((data_dir / "lifts-clipped").glob("*_click.csv")):
        path = clicks.with_name(clicks.name.replace("_click", ""))
        # Both files give arrival times, which the row number turns into sampling times.
        marks_s = np.searchsorted(_first_column(path), _first_column(clicks)) / _LIFTS_RATE_HZ
        recording = myogauge.read(path, emg=["A1", "A2", "A3"], fs_hz=_LIFTS_RATE_HZ)
        middles_s = [(rep.start_s + rep.end_s) / 2 for rep in myogauge.analyze(recording).reps]
        found = sum(bool(marks_s[0] < middle_s < marks_s[-1]) for middle_s in middles_s)
        counts.append(Count(path.stem, found, len(marks_s) - 1))
    return counts


def easy_curls(data_dir: Path) -> list[Count]:
    paths = sorted((data_dir / "curls-easy").glob("*.mat"))
    return [
        _count(path.stem.split()[0], myogauge.read(path), reference)
        for path, reference in zip(paths, _EASY_CURL_COUNTS, strict=True)
    ]


def bursts(data_dir: Path) -> list[Count]:
    path = data_dir / "bursts" / "emg_fatigue.h5"
    return [_count(path.stem, myogauge.read(path), _BURST_COUNT)]


def exercises(data_dir: Path, pattern: str = "*/*") -> list[Count]:
    """Where only a span was labelled, the repetitions centred in it are counted."""
    counts = []
    for row in _rows(data_dir / "exercises" / "truth.csv"):
        if row["count"] and Path(row["file"]).match(pattern):
            analysis = myogauge.analyze(data_dir / "exercises" / row["file"])
            from_s, to_s = float(row["from_s"] or 0), float(row["to_s"] or "inf")
            found = sum(from_s <= (rep.start_s + rep.end_s) / 2 <= to_s for rep in analysis.reps)
            is_doubted = bool(count_doubts(analysis))
            counts.append(Count(row["file"], found, int(row["count"]), is_doubted))
    return counts


def holds(data_dir: Path, task: str = "reps", step: int = 1) -> list[tuple[bool, bool]]:
    """For each clean hold: is it one hold with no repetitions, and are both its ends on time?"""
    rows = _rows(data_dir / "holds" / "trials.csv")
    results = []
    for row in [r for r in rows if float(r["clipped_percent"]) < _MOST_CLIPPED_PERCENT][::step]:
        path = data_dir / "holds" / f"{row['trial']}.edf"
        sets = myogauge.analyze(path, myogauge.Settings(task)).sets
        errors_s = [
            max(abs(each.start_s - float(row["start_s"])), abs(each.end_s - float(row["end_s"])))
            for each in sets
            if each.kind == "hold"
        ]
        is_timed = min(errors_s, default=np.inf) <= TIMING_TOLERANCE_S
        results.append(([each.kind for each in sets] == ["hold"], is_timed))
    return results


def counts_after_rests(path: Path, rests_s: Sequence[float] = RESTS_S) -> list[int]:
    """The rest is noise with the spectrum of the recording's quietest half second."""
    emg = myogauge.read(path).emg
    samples, rate_hz = np.array([channel.samples for channel in emg]), emg[0].fs_hz
    size = round(rate_hz / 2)
    pieces = np.split(samples[:, : samples.shape[1] // size * size], samples.shape[1] // size, 1)
    quiet = min(pieces, key=lambda piece: piece.std(axis=1).sum() or np.inf)
    kernels = (quiet - quiet.mean(axis=1, keepdims=True)) / np.sqrt(size)
    noise = np.random.default_rng(0).normal(size=(len(emg), round(max(rests_s) * rate_hz) + size))
    rest = fftconvolve(noise, kernels, "valid", axes=1) + samples[:, :size].mean(1, keepdims=True)
    counts = []
    for rest_s in rests_s:
        whole = np.hstack([rest[:, : round(rest_s * rate_hz)], samples])
        counts.append(len(myogauge.analyze(whole.T, fs_hz=rate_hz, unit=emg[0].unit).reps))
    return counts


def meets(counts: list[Count], worst_error: int, least_exact: int = 0) -> bool:
    errors = [abs(count.error) for count in counts]
    return bool(errors) and max(errors) <= worst_error and errors.count(0) >= least_exact


def report(data_dir: Path) -> bool:
    """Print every set's count. Returns whether all targets hold."""
    all_met = True
    for title, counts, worst_error, least_exact in (
        ("curls", curls(data_dir), 1, LEAST_EXACT_CURL_SETS),
        ("lifts-clipped", clipped_lifts(data_dir), 2, 0),
        ("curls-easy", easy_curls(data_dir), 0, 0),
        ("bursts", bursts(data_dir), 0, 0),
    ):
        print(f"\n{title:<24} found  reference")
        for count in counts:
            miss = f"  {count.error:+d}" if count.error else ""
            print(f"  {count.name:<22} {count.found:5}  {count.reference:9}{miss}")
        met = meets(counts, worst_error, least_exact)
        exact = sum(count.error == 0 for count in counts)
        target = f"at most {worst_error} off" + (f", {least_exact} exact" if least_exact else "")
        print(f"  {exact} of {len(counts)} exact. Target ({target}): {'met' if met else 'MISSED'}")
        all_met &= met
    return all(
        [all_met, _report_exercises(data_dir), _report_holds(data_dir), _report_rests(data_dir)]
    )


def _report_exercises(data_dir: Path) -> bool:
    counts = exercises(data_dir)
    print("\nexercises         sets  exact  within one  doubted")
    for kind in dict.fromkeys(Path(count.name).parent.name for count in counts):
        own = [count for count in counts if count.name.startswith(kind)]
        errors = np.abs([count.error for count in own])
        doubted = sum(count.is_doubted for count in own)
        print(f"  {kind:<15} {len(own):4} {sum(errors == 0):6} {sum(errors < 2):11} {doubted:8}")
    errors = np.abs([count.error for count in counts if not count.name.startswith(FAST)])
    exact, within_one = np.mean(errors == 0), np.mean(errors < 2)
    print(f"  Without the fast ones: {exact:.0%} exact, {within_one:.0%} within one")
    return bool(exact >= LEAST_EXACT and within_one >= LEAST_WITHIN_ONE)


def _report_holds(data_dir: Path) -> bool:
    all_met = True
    for task in ("reps", "hold"):
        single, timed = np.mean(holds(data_dir, task), axis=0)
        print(f"Clean holds, task {task}: {single:.0%} are one hold alone, {timed:.0%} are timed")
        all_met &= bool(single >= LEAST_SINGLE_HOLDS and timed >= LEAST_TIMED_HOLDS)
    return all_met


def _report_rests(data_dir: Path) -> bool:
    paths = sorted((data_dir / "curls").glob("*_*.csv"))
    found = {path.stem: counts_after_rests(path) for path in paths}
    changed = {name: counts for name, counts in found.items() if len(set(counts)) > 1}
    print(f"Rests of {RESTS_S} s change the count of {len(changed)} curl sets", changed or "")
    references = Counter(row["set"] for row in _rows(data_dir / "curls" / "reps.csv"))
    exact = np.sum([np.equal(counts, references[name]) for name, counts in found.items()], axis=0)
    print(f"  After each of those rests, {exact.tolist()} sets are exact")
    return not changed


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _count(name: str, recording: myogauge.Recording, reference: int) -> Count:
    return Count(name, len(myogauge.analyze(recording).reps), reference)


def _first_column(path: Path) -> NDArray[np.float64]:
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=0)
