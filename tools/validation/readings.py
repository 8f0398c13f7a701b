"""The level and verdict of real sets and holds, and of controls that cannot hold a trend."""

import csv
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy import stats

import myogauge
from myogauge._core.sets import hardest
from myogauge_shared.chain.trend import FAILURE_SHIFT, Trends
from myogauge_shared.settings import Input
from myogauge_shared.summaries import FATIGUE, ChannelRepetition

from .holds import MAX_CLIPPED_PERCENT, trials

HARD_RATING = 9
LEAST_LEVEL = 0.5
LEAST_FOUND = 0.9
MOST_IN_LIGHT_WORK = 0.08
MOST_IN_CONTROLS = 0.05
_SHUFFLES_PER_SET = 6
_FRESH_S = 12

Sets = tuple[myogauge.SetResult, ...]
Rating = tuple[float, float]  # Seconds, and exertion.


def curl_reps(data_dir: Path) -> dict[str, list[dict[str, str]]]:
    return _grouped(data_dir / "curls" / "reps.csv", "set")


def shuffled(recording: myogauge.Recording, edges_s: Sequence[float], seed: int) -> Sets:
    """The sets found once the pieces between the edges are in random order."""
    (emg,) = recording.emg
    edges = [round(t_s * emg.fs_hz) for t_s in edges_s]
    pieces = [emg.samples[start:stop] for start, stop in pairwise(edges)]
    order = np.random.default_rng(seed).permutation(len(pieces))
    rest = emg.samples[: edges[0]], emg.samples[edges[-1] :]
    samples = np.concatenate([rest[0], *(pieces[k] for k in order), rest[1]])
    return myogauge.analyze(samples, fs_hz=emg.fs_hz, unit=emg.unit).sets


def is_found(sets: Sets) -> bool:
    return any(each.verdict == "fatigue" and (each.level or 0) >= LEAST_LEVEL for each in sets)


def is_alarm(sets: Sets) -> bool:
    return any(each.verdict == "fatigue" for each in sets)


def report(data_dir: Path) -> bool:
    curls, curl_ratings, hard, shuffled_curls = _curls(data_dir)
    holds, hold_ratings, reshuffled, fresh = _holds(data_dir)
    folder = data_dir / "exercises"
    paths = sorted([*folder.glob("knee-*/*.edf"), *folder.glob("wrist/*.edf")])
    light = [myogauge.analyze(path).sets for path in paths]

    met = [
        _share("Curl sets rated 9-10, found", list(map(is_found, hard))) >= LEAST_FOUND,
        _share("Clean holds, found", list(map(is_found, holds))) >= LEAST_FOUND,
        _share("Knee and wrist, alarms", list(map(is_alarm, light))) <= MOST_IN_LIGHT_WORK,
    ]
    for title, controls in (
        ("Shuffled curl sets", shuffled_curls),
        ("Reshuffled holds", reshuffled),
        (f"Holds' first {_FRESH_S} s, reshuffled", fresh),
    ):
        met.append(_share(f"{title}, alarms", list(map(is_alarm, controls))) <= MOST_IN_CONTROLS)
    _share("Other people's curls to failure, by MF alone, found", _from_features(data_dir))
    _leave_out("curls", hard, holds)
    _leave_out("holds", holds, hard)
    _correlate("Curls", curls, curl_ratings)
    _correlate("Holds", holds, hold_ratings)
    return all(met)


def _curls(data_dir: Path) -> tuple[list[Sets], list[list[Rating]], list[Sets], list[Sets]]:
    found, ratings, hard = [], [], []
    controls: list[Sets] = []
    for name, reps in curl_reps(data_dir).items():
        recording = myogauge.read(data_dir / "curls" / f"{name}.csv")
        found.append(myogauge.analyze(recording).sets)
        ratings.append([(float(rep["end_s"]), float(rep["rpe"])) for rep in reps])
        if ratings[-1][-1][1] >= HARD_RATING:
            hard.append(found[-1])
        edges_s = [float(reps[0]["start_s"]), *(end_s for end_s, _ in ratings[-1])]
        for _ in range(_SHUFFLES_PER_SET):
            controls.append(shuffled(recording, edges_s, seed=len(controls)))
    return found, ratings, hard, controls


def _holds(data_dir: Path) -> tuple[list[Sets], list[list[Rating]], list[Sets], list[Sets]]:
    rated = _grouped(data_dir / "holds" / "exertion.csv", "trial")
    found, ratings, reshuffled, fresh = [], [], [], []
    for seed, trial in enumerate(trials(data_dir)):
        if trial.clipped_percent >= MAX_CLIPPED_PERCENT:
            continue
        recording = myogauge.read(trial.path)
        found.append(myogauge.analyze(recording).sets)
        ratings.append([(float(row["t_s"]), float(row["exertion"])) for row in rated[trial.name]])
        edges_s = np.arange(trial.start_s, trial.end_s).tolist()
        reshuffled.append(shuffled(recording, edges_s, seed))
        # Twice over, since nothing shorter than 15 s is taken for a hold.
        (emg,) = recording.crop(trial.start_s, trial.start_s + _FRESH_S).emg
        twice = myogauge.as_recording(np.tile(emg.samples, 2), fs_hz=emg.fs_hz, unit=emg.unit)
        fresh.append(shuffled(twice, range(2 * _FRESH_S + 1), seed))
    return found, ratings, reshuffled, fresh


def _from_features(data_dir: Path) -> list[bool]:
    """These sets have each repetition's MF but no signal. No constant was chosen on them."""
    found = []
    for reps in _grouped(data_dir / "curls-features" / "reps.csv", "set").values():
        trends = Trends([Input("biceps")], is_hold=False)
        for rep in reps:
            measured = ChannelRepetition(None, float(rep["rms"]), float(rep["mf_hz"]), None)
            trends.add(int(rep["rep"]), [measured])
        (reading,), _ = trends.read()
        found.append(reading.verdict == FATIGUE and (reading.level or 0) >= LEAST_LEVEL)
    return found


def _leave_out(name: str, tested: Sequence[Sets], others: Sequence[Sets]) -> None:
    """The one fitted constant, the shift at failure, from the other data set alone."""
    fitted = float(np.median([_shift(sets) for sets in others]))
    least = fitted * LEAST_LEVEL / (2 - LEAST_LEVEL)
    found = [is_alarm(sets) and _shift(sets) >= least for sets in tested]
    _share(f"With the shift at failure fitted without {name} ({fitted:.3f}), found", found)


def _shift(sets: Sets) -> float:
    result = hardest(sets)
    level = (result.level if result else None) or 0
    return FAILURE_SHIFT * level / (2 - level)


def _correlate(title: str, found: Sequence[Sets], ratings: Sequence[list[Rating]]) -> None:
    """Each rating against the level that was shown at that moment, where there was one."""
    rows, last_rows = [], []
    for sets, rated in zip(found, ratings, strict=True):
        if not (result := hardest(sets)):
            continue
        shown = [
            (exertion, levels[-1], t_s - result.start_s)
            for t_s, exertion in rated
            if (levels := [level for at_s, level in result.course if at_s <= t_s])
            and levels[-1] is not None
        ]
        rows += shown
        last_rows += shown[-1:]
    for which, table in (("all ratings", rows), ("each last rating", last_rows)):
        exertion, level, elapsed_s = np.array(table).T
        if not np.ptp(exertion):  # Every hold ends at the top of the scale.
            continue
        by_level, by_time = (stats.spearmanr(exertion, x).statistic for x in (level, elapsed_s))
        print(
            f"{title}, {which} ({len(table)}): rank correlation with the level {by_level:.2f}, "
            f"with elapsed time {by_time:.2f}"
        )


def _share(title: str, outcomes: Sequence[bool]) -> float:
    share = sum(outcomes) / len(outcomes)
    print(f"{title}: {sum(outcomes)} of {len(outcomes)} ({share:.1%})")
    return share


def _grouped(path: Path, key: str) -> dict[str, list[dict[str, str]]]:
    groups = defaultdict(list)
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            groups[row[key]].append(row)
    return groups
