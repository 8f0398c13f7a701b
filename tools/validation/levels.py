"""A profile made on one real trial, applied to another with changing force and no fatigue.

The index is scaled by biceps-hold, so that 1 is exhausted.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

import myogauge
from myogauge import Channel, Recording, Settings, Trial
from myogauge._methods.forecasting.trials import measure
from myogauge_shared.chain import hold_verdicts

from .hold_commands import command

INDEX_LIMIT = 0.3
SHARE_TARGET = 0.05
_MVC_LEVELS = ("00", "10", "25", "50", "75", "100")
_LVM_HEADER_ROWS = 23
# The ceiling's constant is the least of these that leaves at most this share over the limit.
_MF_DROP_CHOICES = (0.08, 0.09, 0.1, 0.11, 0.12, 0.14)
_SHARE_CHOSEN_FOR = 0.015


@dataclass
class Outcome:
    """The index of each judged window, and the electrode check's verdict on each pair."""

    indices: list[float] = field(default_factory=list)
    moves: list[bool] = field(default_factory=list)


def share_over(outcomes: Sequence[Outcome]) -> float:
    return float(np.mean([index > INDEX_LIMIT for each in outcomes for index in each.indices]))


def people(data_dir: Path, folder: Path) -> dict[str, list[Path]]:
    found = {"mvc-levels": list(_joined_mvc_levels(data_dir, folder))}
    for path in sorted(data_dir.glob("grip-*/person*_trial*")):
        found.setdefault(f"{path.parent.name} {path.name.split('_')[0]}", []).append(path)
    return found


def score(trials: list[Path], folder: Path) -> Outcome:
    outcome, profile = Outcome(), folder / "profile.json"
    for first, second in permutations(trials, 2):
        assert command("calibrate", first, "--out", profile, "--force"), first
        analysis = command("analyze", second, "--profile", profile, "--model", "biceps-hold")
        windows = (window for channel in analysis["windows"].values() for window in channel)
        outcome.indices += [w["fatigue"] for w in windows if w["fatigue"] is not None]
        muscles = command("reference", second, "--profile", profile)["muscles"].values()
        outcome.moves.append(any(muscle["has_moved"] for muscle in muscles))
    return outcome


def report(data_dir: Path) -> bool:
    with TemporaryDirectory() as name:
        folder = Path(name)
        trials = people(data_dir, folder)
        outcomes = {person: score(paths, folder) for person, paths in trials.items()}
        by_choice = list(zip(*map(_with_each_ceiling, trials.values()), strict=True))
    for group in ("mvc-levels", "grip-levels", "grip-people", ""):
        chosen = [each for person, each in outcomes.items() if person.startswith(group)]
        indices = [index for each in chosen for index in each.indices]
        moves = [moved for each in chosen for moved in each.moves]
        print(
            f"{group or 'All'}: {share_over(chosen):.1%} of {len(indices)} windows over "
            f"{INDEX_LIMIT}, greatest {max(indices):.2f}. The electrode check warns in "
            f"{sum(moves)} of {len(moves)} pairs."
        )
    held_out = []
    for k in range(len(trials)):
        quiet = (
            row for row in by_choice if share_over(row[:k] + row[k + 1 :]) <= _SHARE_CHOSEN_FOR
        )
        held_out.append(next(quiet, by_choice[-1])[k])
    print(f"With the ceiling chosen on the other people: {share_over(held_out):.1%}")
    return max(share_over(held_out), share_over(list(outcomes.values()))) <= SHARE_TARGET


def _with_each_ceiling(trials: list[Path]) -> list[Outcome]:
    outcomes = [Outcome() for _ in _MF_DROP_CHOICES]
    for first, second in permutations(map(myogauge.read, trials), 2):
        settings = Settings(profile=myogauge.calibrate("person", first), model="biceps-hold")
        measured = measure(Trial(second), "hold", settings)
        for outcome, mf_drop in zip(outcomes, _MF_DROP_CHOICES, strict=True):
            with patch.object(hold_verdicts, "CONVINCING_MF_DROP", mf_drop):
                windows = (w for summary, _ in measured.judged(settings) for w in summary.channels)
                outcome.indices += [w.fatigue for w in windows if w.fatigue is not None]
    return outcomes


def _joined_mvc_levels(data_dir: Path, folder: Path) -> Iterator[Path]:
    """Each trial's levels in one file, in rising order."""
    for number in (1, 2, 3):
        paths = (data_dir / "mvc-levels" / f"MVC{level}T{number}.lvm" for level in _MVC_LEVELS)
        _, force, emg = np.vstack([np.loadtxt(p, skiprows=_LVM_HEADER_ROWS) for p in paths]).T
        sensor = Channel("force", "force", "V", 2000, force)
        joined = folder / f"mvc{number}.bdf"
        recording = Recording((Channel("emg", "emg", "uV", 2000, 1e6 * emg), sensor))
        myogauge.export(recording, joined, "bdf")
        yield joined
