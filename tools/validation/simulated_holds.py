"""Simulation: strength and the band check, on a synthetic muscle that obeys Rohmert's curve."""

from functools import cache
from pathlib import Path

import numpy as np

import myogauge
from myogauge import Recording, Settings, Trial
from myogauge._synthetic import pulls

MVC_TARGET = 0.1
_LADDER = [(0.0, 3.0)] + [step for f in (0.2, 0.33, 0.5, 0.66, 0.85) for step in ((f, 8), (0, 3))]
_SEEDS = range(100, 120)


def hold(force: float, share: float = 1.0, tiring: float = 1.0, seed: int = 0) -> Recording:
    """``share`` of the time to exhaustion, between two rests."""
    time_s = share * float(myogauge.endurance_time_s(force, "rohmert")) / max(tiring, 1)
    return pulls([(0, 2), (force, time_s), (0, 2)], tiring=tiring, seed=seed)


@cache
def profile(force: float) -> myogauge.Profile:
    levels = [Trial(pulls(_LADDER * 3, tiring=0))]
    exhaustion = [Trial(hold(force, seed=seed)) for seed in range(1, 5)]
    return myogauge.calibrate("simulated", levels, (), exhaustion, mvc=300)


@cache
def model() -> myogauge.HoldModel:
    return myogauge.fit_hold([Trial(hold(0.5, seed=seed)) for seed in range(1, 9)], "simulated")


def passes_band(force: float, tiring: float, seed: int) -> bool:
    """The paper's narrow one."""
    settings = Settings(profile=profile(force))
    (windows,) = myogauge.analyze(hold(force, tiring=tiring, seed=seed), settings).windows.values()
    return myogauge.check_band(windows).passes


def mvc_error(mvc_n: float, loads_n: list[float], seed: int) -> float:
    """Each load is held for 70 % of the time that it could be. NaN if that was too short."""
    trials = [
        Trial(hold(load / mvc_n, 0.7, seed=seed + 1000 * k), load=load)
        for k, load in enumerate(loads_n)
    ]
    try:
        found = myogauge.estimate_strength(trials, Settings(model=model()), "rohmert")
    except myogauge.InputError:
        return np.nan
    return found.mvc / mvc_n - 1


def report(data_dir: Path) -> bool:
    for force in (0.45, 0.7):
        counts = [sum(passes_band(force, k, seed) for seed in _SEEDS) for k in (1, 0.6, 1.6)]
        print(f"Band at {force:.0%}, passes of {len(_SEEDS)} tiring 1, 0.6, 1.6 times: {counts}")
    worst = 0.0
    for loads_n in ([150.0], [130.0, 170.0]):
        errors = np.abs([mvc_error(220 + 9 * k, loads_n, seed) for k, seed in enumerate(_SEEDS)])
        errors = errors[np.isfinite(errors)]
        worst = max(worst, float(np.median(errors)))
        print(
            f"MVC from {len(loads_n)} loads: median error {np.median(errors):.1%}, worst "
            f"{errors.max():.1%}, {np.sum(errors <= MVC_TARGET)} of {len(errors)} within 10 %"
        )
    return worst <= MVC_TARGET
