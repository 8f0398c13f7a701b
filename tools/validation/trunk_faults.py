"""Each fault on each trunk channel, at seeded times: is the verdict ever silently wrong?

The trunks are independent of the product, and their EMG is real: pieces of the biceps holds, scaled
by each muscle's known drive.
"""

import csv
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import ndimage

import myogauge
from myogauge import Channel, Recording, TrunkLoad, TrunkModel

from .independent_trunk import FS_HZ, NAMES, RAIL_UV, SIX_WAYS, Carrier, Exertion, Floats, Trunk

LIMIT_N = 3400
UPPER_MASS_KG = 40
# So near the limit, one lost erector or some hum carries a load across it.
PEAKS_N = (3000, 3650)
PEOPLE = range(3, 8)

_EXTENSION = SIX_WAYS[1]
_WEIGHT_N = UPPER_MASS_KG * 9.80665
_PIECE_S = 24


def _hum(samples: Floats, random: np.random.Generator) -> Floats:
    turns = random.choice([50, 60]) * random.uniform(0.997, 1.003) * np.arange(len(samples)) / FS_HZ
    lines = np.sin(2 * np.pi * turns) + 0.3 * np.sin(6 * np.pi * turns)
    return np.asarray(samples + random.uniform(100, 1000) * lines)


def _knocks(samples: Floats, random: np.random.Generator) -> Floats:
    since_s = np.arange(len(samples)) / FS_HZ % random.uniform(0.3, 0.8)
    ringing = np.exp(-since_s / 0.03) * np.cos(2 * np.pi * random.uniform(8, 30) * since_s)
    return np.asarray((samples + random.uniform(1000, 4000) * ringing).clip(-RAIL_UV, RAIL_UV))


def _clipped(samples: Floats, random: np.random.Generator) -> Floats:
    rail = np.quantile(abs(samples), random.uniform(0.5, 0.98))
    return np.asarray(samples.clip(-rail, rail))


# Each takes the samples of the fault's span. "loose" is an electrode that gives only noise.
FAULTS: dict[str, Callable[[Floats, np.random.Generator], Floats]] = {
    "flat": lambda samples, _: np.full(len(samples), samples[0]),
    "at the rail": lambda samples, _: np.full(len(samples), RAIL_UV),
    "gap": lambda samples, _: np.full(len(samples), np.nan),
    "clipped": _clipped,
    "hum": _hum,
    "knocks": _knocks,
    "loose": lambda samples, random: random.normal(0, 2, len(samples)),
}


def recording_of(exertion: Exertion) -> Recording:
    emg = (Channel(n, "emg", "uV", FS_HZ, c) for n, c in zip(NAMES, exertion.emg_uv.T, strict=True))
    moments = zip(("Mx", "My", "Mz"), exertion.moments_nm.T, strict=True)
    return Recording((*emg, *(Channel(n, "moment", "Nm", FS_HZ, m) for n, m in moments)))


def calibrated(trunk: Trunk) -> TrunkModel:
    tasks = [recording_of(trunk.pushes(SIX_WAYS * 2, 0.65)) for _ in range(2)]
    return myogauge.calibrate_trunk(tasks, list(map(recording_of, trunk.maximal_exertions())))


def lift(trunk: Trunk, peak_n: float) -> Exertion:
    """An extension whose true compression peaks within 1 % of ``peak_n``."""
    effort = 0.6
    while True:
        pushed = trunk.pushes([_EXTENSION], effort, each_s=3)
        found_n = pushed.compression_n.max() + _WEIGHT_N
        if abs(found_n / peak_n - 1) < 0.01:
            return pushed
        effort *= peak_n / found_n


def with_fault(
    exertion: Exertion, fault: str, muscles: list[int], random: np.random.Generator
) -> Exertion:
    """A quarter of the faults last throughout. The others last 0.1 to 4 s, at any time."""
    emg_uv, count = exertion.emg_uv.copy(), len(exertion.emg_uv)
    length = count if random.uniform() < 0.25 else round(random.uniform(0.1, 4) * FS_HZ)
    start = random.integers(count - length + 1)
    for k in muscles:
        emg_uv[start : start + length, k] = FAULTS[fault](emg_uv[start : start + length, k], random)
    return replace(exertion, emg_uv=emg_uv)


def load_of(model: TrunkModel, exertion: Exertion) -> TrunkLoad:
    return myogauge.predict_trunk(model, recording_of(exertion), upper_mass_kg=UPPER_MASS_KG)


@dataclass(frozen=True)
class Case:
    fault: str
    muscles: tuple[str, ...]
    true_side: str
    load: TrunkLoad

    @property
    def outcome(self) -> str:
        if self.load.verdict in (self.true_side, "undecided"):
            return "right" if self.load.verdict == self.true_side else "undecided"
        return "wrong, warned" if self.load.doubts else "silently wrong"

    @property
    def blames_another(self) -> bool:
        return any(doubt.channel not in self.muscles for doubt in self.load.doubts)


def cases(
    model: TrunkModel, exertion: Exertion, faults: list[str], groups: list[list[int]], seed: int
) -> Iterator[Case]:
    random = np.random.default_rng(seed)
    side = "over" if exertion.compression_n.max() + _WEIGHT_N > LIMIT_N else "under"
    for fault in faults:
        for muscles in groups:
            try:
                load = load_of(model, with_fault(exertion, fault, muscles, random))
            except myogauge.InputError:  # Nothing at all is left, and it says so.
                continue
            yield Case(fault, tuple(NAMES[k] for k in muscles), side, load)


def real_carrier(data_dir: Path, person: int) -> Carrier:
    """One person's unclipped holds, with their slow changes of amplitude divided out."""
    with (data_dir / "holds" / "trials.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["clipped_percent"]) < 0.01]
    subjects = sorted({row["subject"] for row in rows})
    pieces = []
    for row in [row for row in rows if row["subject"] == subjects[person % len(subjects)]][:3]:
        start_s = float(row["start_s"]) + 4
        held = myogauge.read(data_dir / "holds" / f"{row['trial']}.edf")
        samples = held.crop(start_s, start_s + _PIECE_S).emg[0].samples
        samples = samples - samples.mean()
        pieces.append(samples / ndimage.uniform_filter1d(samples**2, FS_HZ // 2) ** 0.5)
    pool = np.concatenate(pieces)
    return lambda count, random: np.resize(np.roll(pool, random.integers(len(pool))), count)


def report(data_dir: Path) -> bool:
    groups = [[k] for k in range(len(NAMES))] + [list(range(len(NAMES)))]
    found: list[Case] = []
    sound: list[TrunkLoad] = []
    for person in PEOPLE:
        trunk = Trunk(person, real_carrier(data_dir, person))
        model = calibrated(trunk)
        print(f"Person {person}: left out of the calibration: {model.about['left_out']}")
        sound += [load_of(model, trunk.pushes(SIX_WAYS, effort)) for effort in (0.2, 0.5, 0.9)]
        for peak_n in PEAKS_N:
            exertion = lift(trunk, peak_n)
            sound.append(load_of(model, exertion))
            print(f"  A sound lift of {peak_n} N reads {sound[-1].peak_range_n[1]:.0f} N")
            found += cases(model, exertion, list(FAULTS), groups, seed=peak_n + person)
    for fault in FAULTS:
        for count in (1, len(NAMES)):
            some = (c.outcome for c in found if (c.fault, len(c.muscles)) == (fault, count))
            print(f"{fault}, on {count}: {dict(sorted(Counter(some).items()))}")
    # Noise on every channel at once is what rest looks like, so that is shown but not required.
    found = [case for case in found if case.fault != "loose" or len(case.muscles) == 1]
    wrong = sum("wrong" in case.outcome for case in found)
    blamed = sum(case.blames_another for case in found)
    warned = sum(bool(load.doubts) for load in sound)
    print(f"{wrong} of {len(found)} on the wrong side; {blamed} name a sound channel.")
    print(f"{warned} of {len(sound)} sound tasks have a doubt.")
    return not (wrong or warned)
