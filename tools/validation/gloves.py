"""FSI's verdicts: on simulated trials, and on real grips that have no fatigue."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import myogauge
from myogauge import Fsi
from myogauge._methods.fsi.recipe import Preset, Task
from myogauge._synthetic import glove

TASKS: tuple[Task, ...] = ("isometric", "repetitive")
TRIALS = 100
MOST_FALSE, LEAST_DETECTED, RESTING_FSI = 5, 95, 0.15
_PAPER_TRIALS = 4
_GRIP_8CH_RATE_HZ = 200


def trial(
    task: Task, fatigue: float, seed: int, preset: Preset = "default", one: bool = False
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
        seed=seed,
    )
    return myogauge.fsi(recording, recording.channels[-1].name, preset=preset)


def real_grips(data_dir: Path) -> dict[str, Fsi]:
    results = {}
    for path in sorted((data_dir / "grip-levels").glob("*.csv")):
        results[path.stem] = myogauge.fsi(myogauge.read(path), "/gdx/grip_force_stream/grip_force")
    for path in sorted((data_dir / "grip-8ch").glob("*.mat")):
        results[path.stem] = myogauge.fsi(myogauge.read(path, fs_hz=_GRIP_8CH_RATE_HZ), "Force")
    return results


def report(data_dir: Path) -> bool:
    real = real_grips(data_dir)
    print("Real grips:", {name: result.verdict for name, result in real.items()})
    is_met = not any(result.fatigue for result in real.values())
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
        papers = [trial("isometric", fatigue, seed, "paper", True) for seed in range(_PAPER_TRIALS)]
        print(f"Paper preset, fatigue {fatigue}:", [(p.verdict, p.windows[-1].fsi) for p in papers])
    return is_met
