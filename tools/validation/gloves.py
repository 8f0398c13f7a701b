"""FSI's verdicts: on simulated trials, on real grips, and on real holds."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import myogauge
from myogauge import Fsi
from myogauge._methods.fsi.recipe import Preset, Task
from myogauge._synthetic import glove
from myogauge._synthetic.glove import Habits

from . import glove_holds

TASKS: tuple[Task, ...] = ("isometric", "repetitive")
TRIALS = 100
MOST_FALSE, LEAST_DETECTED, RESTING_FSI = 5, 95, 0.15
_PAPER_TRIALS = 4
SHIMMER_FORCE = "/gdx/grip_force_stream/grip_force"
# Each folder's files, and what a user must type for them.
REAL_GRIPS = {
    "grip-levels": ("*.csv", "--output", SHIMMER_FORCE),
    "grip-people": ("*.csv.gz", "--output", SHIMMER_FORCE),
    "grip-8ch": ("*.mat", "--output", "Force", "--fs", "200"),
    "grip-maximal": ("*.txt", "--output", "Dynamometr", "--fs", "200"),
}


def trial(
    task: Task,
    fatigue: float,
    seed: int,
    preset: Preset = "default",
    one: bool = False,
    unruly: bool = False,
) -> Fsi:
    """With ``one``, only the second muscle tires."""
    random = np.random.default_rng(seed)
    count = int(random.choice([3, 4, 6, 8] if one else [1, 2, 3, 4, 6, 8, 16]))
    recording = glove(
        task,
        [fatigue * (k == 1 or not one) for k in range(count)],
        noise=random.uniform(0.002, 0.06),
        wander=random.uniform(0, 0.08),
        lag_s=random.uniform(0.04, 0.25),
        habits=Habits.unruly(seed) if unruly else Habits(),
        seed=seed,
    )
    return myogauge.fsi(recording, recording.channels[-1].name, preset=preset)


def real_grips(data_dir: Path, folder: str, *more: str) -> list[Any]:
    """Each file's JSON."""
    pattern, *options = REAL_GRIPS[folder]
    paths = sorted((data_dir / folder).glob(pattern))
    return [glove_holds.fsi_command(path, *options, *more) for path in paths]


def report(data_dir: Path) -> bool:
    return all([report_grips(data_dir), glove_holds.report(data_dir), report_simulated()])


def report_grips(data_dir: Path) -> bool:
    is_met = True
    for folder in REAL_GRIPS:
        verdicts = Counter(found["verdict"] for found in real_grips(data_dir, folder))
        print(f"{folder}: {dict(verdicts)}")
        is_met &= not verdicts["none" if folder == "grip-maximal" else "fatigue"]
    # Nobody tired in these, so the best model keeps the index lowest as the force changes.
    for preset in ("synergies", "linear", "nonlinear", "amplitude"):
        for folder in ("grip-people", "grip-8ch"):
            means = [
                np.mean([w["fsi"] for w in found["windows"] if w["fsi"] is not None])
                for found in real_grips(data_dir, folder, "--preset", preset)
            ]
            print(f"--preset {preset}, {folder}: mean FSI of all windows {np.mean(means):.2f}")
    return is_met


def report_simulated() -> bool:
    is_met = True
    with ProcessPoolExecutor() as pool:
        for task in TASKS:
            rested, tired = (list(pool.map(partial(trial, task, f), range(TRIALS))) for f in (0, 1))
            ends = [[each.windows[-1].fsi or 0 for each in group] for group in (rested, tired)]
            false, found = (sum(each.fatigue for each in group) for group in (rested, tired))
            covered = sum(r.trend.ci95[0] <= 0 <= r.trend.ci95[1] for r in rested if r.trend)
            lone = pool.map(partial(trial, task, 1, one=True), range(TRIALS // 5))
            print(
                f"{task}: {false} false verdicts, greatest final FSI {max(ends[0]):.3f}, interval "
                f"covers 0 in {covered}; {found} detected, median final FSI "
                f"{np.median(ends[1]):.2f}; with ED alone tiring, named: "
                f"{dict(Counter(each.changing_muscle for each in lone))}"
            )
            is_met &= false <= MOST_FALSE and found >= LEAST_DETECTED and max(ends[0]) < RESTING_FSI
            for fatigue in (0, 1):
                unruly = pool.map(partial(trial, task, fatigue, unruly=True), range(TRIALS // 2))
                verdicts = Counter(each.verdict for each in unruly)
                print(f"{task}, unruly, fatigue {fatigue}: {dict(verdicts)}", flush=True)
                share = verdicts["fatigue"] / verdicts.total()
                is_met &= share >= LEAST_DETECTED / 100 if fatigue else share <= MOST_FALSE / 100
    for fatigue in (0, 1):
        papers = [trial("isometric", fatigue, seed, "paper", True) for seed in range(_PAPER_TRIALS)]
        print(f"Paper preset, fatigue {fatigue}:", [(p.verdict, p.windows[-1].fsi) for p in papers])
    return is_met
