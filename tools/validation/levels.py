"""A profile made on one real trial, applied to another with changing force and no fatigue."""

from dataclasses import dataclass, replace
from itertools import permutations
from pathlib import Path

import numpy as np

import myogauge
from myogauge import Channel, Recording, Settings, Trial

INDEX_LIMIT = 0.05
SHARE_TARGET = 0.95
_MVC_LEVELS = ("00", "10", "25", "50", "75", "100")
_LVM_HEADER_ROWS = 23


@dataclass(frozen=True)
class Outcome:
    """The index of each judged window, with the profile and against the recording's start."""

    calibrated: list[float]
    uncalibrated: list[float]
    false_moves: int
    pairs: int

    @property
    def share_under(self) -> float:
        return float(np.mean(np.less(self.calibrated, INDEX_LIMIT)))


def mvc_levels(data_dir: Path) -> list[list[Recording]]:
    """One person, with each trial's levels joined in rising order."""
    trials = []
    for number in (1, 2, 3):
        paths = (data_dir / "mvc-levels" / f"MVC{level}T{number}.lvm" for level in _MVC_LEVELS)
        _, force, emg = np.vstack([np.loadtxt(p, skiprows=_LVM_HEADER_ROWS) for p in paths]).T
        sensor = Channel("force", "force", "V", 2000, force)
        trials.append(Recording((Channel("emg", "emg", "uV", 2000, 1e6 * emg), sensor)))
    return [trials]


def grip_levels(data_dir: Path) -> list[list[Recording]]:
    folder = data_dir / "grip-levels"
    return [[myogauge.read(p) for p in sorted(folder.glob(f"person{n}_*.csv"))] for n in (1, 2)]


def score(people: list[list[Recording]]) -> Outcome:
    outcome = Outcome([], [], 0, 0)
    for first, second in (pair for trials in people for pair in permutations(trials, 2)):
        settings = Settings(profile=myogauge.calibrate("person", [Trial(first)]))
        outcome.calibrated.extend(_indices(second, settings))
        outcome.uncalibrated.extend(_indices(second, Settings("hold")))
        moved = any(r.has_moved for r in myogauge.check_electrodes(second, settings).values())
        outcome = replace(outcome, false_moves=outcome.false_moves + moved, pairs=outcome.pairs + 1)
    return outcome


def report(data_dir: Path) -> bool:
    shares = []
    for title, people in (("mvc-levels", mvc_levels), ("grip-levels", grip_levels)):
        outcome = score(people(data_dir))
        shares.append(outcome.share_under)
        print(
            f"{title}: {outcome.share_under:.1%} of {len(outcome.calibrated)} windows under "
            f"{INDEX_LIMIT}, greatest {max(outcome.calibrated):.3f}; uncalibrated, greatest "
            f"{max(outcome.uncalibrated, default=np.nan):.3f}. The electrode check warns in "
            f"{outcome.false_moves} of {outcome.pairs} pairs."
        )
    return min(shares) >= SHARE_TARGET


def _indices(recording: Recording, settings: Settings) -> list[float]:
    channels = myogauge.analyze(recording, settings).windows.values()
    return [w.fatigue for windows in channels for w in windows if w.fatigue is not None]
