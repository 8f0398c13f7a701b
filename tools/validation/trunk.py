"""The trunk model: on real lifts with a trial left out, and on simulated trunks."""

from functools import cache
from pathlib import Path

import numpy as np

import myogauge
from myogauge import Recording, TrunkLoad, TrunkModel, TrunkTrial
from myogauge._methods.trunk.calibration import Structure
from myogauge._synthetic import trunk

from .independent_trunk import SIX_WAYS, Trunk
from .trunk_faults import calibrated, recording_of

LEAST_R2, MEAN_R2 = 0.75, 0.8
STRESS_TARGET = CV_TARGET = 0.08
_INDEPENDENT = ("worst stress error", "CV", "one gain's CV", "compression", "shear", "lag")
_COLUMNS = {"RA": "rectabd", "ESI": "iliocost", "ESM": "longlumb", "ESL": "longthor"}
LIFT_NAMES = {
    muscle + side: f"{column}_{side.lower()}"
    for muscle, column in _COLUMNS.items()
    for side in "RL"
} | {"Mx": "L3_L4_Flex_Ext"}


def lifts(data_dir: Path) -> list[tuple[TrunkLoad, TrunkModel]]:
    """Each trial's load, and the model of the other two."""
    trials = [
        TrunkTrial(myogauge.read(path), path.parent.name, myogauge.read(path.with_name("id.sto")))
        for path in sorted((data_dir / "trunk-lifts").glob("*/emgFilt.sto"))
    ]
    results = []
    for trial in trials:
        others = [other for other in trials if other is not trial]
        model = myogauge.calibrate_trunk(others, None, axes="x", mapping=LIFT_NAMES)
        results.append((myogauge.predict_trunk(model, trial), model))
    return results


@cache
def maximal(seed: int) -> list[Recording]:
    return [trunk.maximal_exertion(d, seed=10 * seed + k) for k, d in enumerate(trunk.DIRECTIONS)]


def simulated(seed: int, structure: Structure = "III", independence: float = 0.1) -> TrunkModel:
    tasks = [trunk.exertions(independence=independence, seed=500 + 10 * seed + k) for k in range(3)]
    return myogauge.calibrate_trunk(tasks, maximal(seed), structure)


def stress_error(model: TrunkModel) -> float:
    truth = [trunk.STRESSES_N_CM2[muscle.group] for muscle in model.muscles]
    return float(abs(np.divide(model.stresses_n_cm2, truth) - 1).max())


def other_task_cvs(model: TrunkModel, seed: int) -> list[float]:
    """Of slow flexion and extension, fast bending, and twisting."""
    directions = list(trunk.DIRECTIONS)
    tasks = (
        trunk.exertions(directions[k : k + 2] * count, each_s=each_s, effort=0.6, seed=seed + 900)
        for k, each_s, count in ((0, 5.0, 1), (2, 0.75, 6), (4, 3.0, 2))
    )
    return [myogauge.predict_trunk(model, task).cv or np.inf for task in tasks]


def independent(seed: int) -> list[float]:
    """What _INDEPENDENT names, for one person and a task that was not calibrated on."""
    person = Trunk(seed)
    model, task = calibrated(person), person.pushes(SIX_WAYS, 0.6, each_s=3)
    load = myogauge.predict_trunk(model, recording_of(task))
    return [
        float(abs(model.stresses_n_cm2 / person.stresses_n_cm2 - 1).max()),
        load.cv or np.inf,
        load.baseline_cv or np.inf,
        load.compression_n.max() / task.compression_n.max() - 1,
        load.shear_n.max() / task.shear_n.max() - 1,
        sum(model.dynamics.time_constants_s) / sum(person.time_constants_s) - 1,
    ]


def report(data_dir: Path) -> bool:
    real = lifts(data_dir)
    r2 = [load.r2["Mx"] or 0.0 for load, _ in real]
    stresses = [stress for _, model in real for stress in model.stresses_n_cm2]
    print(f"Real lifts, R²: {np.round(r2, 3)}; stresses {min(stresses):.0f} to {max(stresses):.0f}")
    for load, _ in real:
        print(f"  CV {load.cv:.3f}, one gain's {load.baseline_cv:.3f}, {len(load.doubts)} doubts")
    for name, found in zip(_INDEPENDENT, np.transpose([*map(independent, range(10))]), strict=True):
        print(f"Independent trunks, {name}: {found.min():.1%} to {found.max():.1%}")
    models = [simulated(seed) for seed in range(10)]
    errors = [stress_error(model) for model in models]
    cvs = np.array([other_task_cvs(model, seed) for seed, model in enumerate(models)])
    print(f"Simulated, each trunk's worst stress error: {np.round(errors, 3)}")
    print(f"Simulated, CV in flexion, bending and twisting:\n{np.round(cvs.T, 3)}")
    structures: tuple[Structure, ...] = ("I", "II", "III")
    for structure in structures:
        variation = simulated(0, structure, 0.02).about["mean_variation"]
        print(f"Strongly correlated inputs, model {structure}: stresses vary by {variation:.1%}")
    is_real_met = min(r2) >= LEAST_R2 and np.mean(r2) >= MEAN_R2
    return bool(
        is_real_met and max(errors) <= STRESS_TARGET and cvs.mean(axis=1).max() <= CV_TARGET
    )
