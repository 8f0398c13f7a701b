"""Repetition counts on real recordings, beside the counts of those who made them."""

import csv
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import myogauge

LEAST_EXACT_CURL_SETS = 28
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

    @property
    def error(self) -> int:
        return self.found - self.reference


def curls(data_dir: Path) -> list[Count]:
    """The reference comes from a motion sensor on the wrist."""
    folder = data_dir / "curls"
    with (folder / "reps.csv").open(encoding="utf-8", newline="") as file:
        references = Counter(row["set"] for row in csv.DictReader(file))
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
    return all_met


def _count(name: str, recording: myogauge.Recording, reference: int) -> Count:
    return Count(name, len(myogauge.analyze(recording).reps), reference)


def _first_column(path: Path) -> NDArray[np.float64]:
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=0)
