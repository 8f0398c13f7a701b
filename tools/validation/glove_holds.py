"""FSI on real biceps holds under an INVENTED steady force: the recordings have none.

Each hold is also judged with its amplitude held level, and as a control that never tires.
"""

import contextlib
import io
import json
import tempfile
import zlib
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage, signal, stats

import myogauge
from myogauge import Channel, Recording
from myogauge._cli import main
from myogauge._core.recording import Floats
from myogauge._methods.fsi.verdict import LEAST_RISE, SIGNIFICANCE
from myogauge._synthetic.glove import slow_noise

from .holds import MAX_CLIPPED_PERCENT, Trial, trials

KINDS = ("whole", "level", "control")
LEAST_FOUND, MOST_FALSE = 0.9, 0.02

_FORCE_N, _FORCE_RATE_HZ, _UNSTEADINESS = 100.0, 100.0, 0.02
_FRESH_S, _LEVELLING_S = 12, 2.0
_FALLS_TRIED = np.arange(0.02, 0.21, 0.01)


@dataclass(frozen=True)
class Score:
    """``fall`` is the median frequency's, or 0 if it is not significant."""

    trial: Trial
    kind: str
    verdict: str
    has_index_risen: bool
    has_plain_slope: bool
    fall: float


def fsi_command(path: Path, *options: str) -> Any:
    """What ``myogauge fsi PATH OPTIONS --json`` prints."""
    printed, warned = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(warned):
        status = main(["fsi", str(path), *options, "--json"])
    assert status == 0, warned.getvalue()
    return json.loads(printed.getvalue())


def with_invented_force(trial: Trial, kind: str) -> Recording:
    """The whole recording, with the rest before and after, and 100 N during the hold."""
    (emg,) = myogauge.read(trial.path).emg
    random, second = np.random.default_rng(zlib.crc32(trial.name.encode())), round(emg.fs_hz)
    samples = emg.samples - emg.samples.mean()
    hold = samples[round(trial.start_s * second) : round(trial.end_s * second)]
    if kind == "level":
        rms = np.sqrt(ndimage.uniform_filter1d(hold**2, round(_LEVELLING_S * second)))
        hold *= np.median(rms[: _FRESH_S * second]) / rms
    elif kind == "control":
        pieces = hold[: _FRESH_S * second].reshape(_FRESH_S, second)
        hold[:] = random.choice(pieces, len(hold) // second + 1).ravel()[: len(hold)]
    t_s = np.arange(round(emg.duration_s * _FORCE_RATE_HZ)) / _FORCE_RATE_HZ
    is_held = (t_s >= trial.start_s) & (t_s < trial.end_s)
    force = _FORCE_N * is_held * (1 + _UNSTEADINESS * slow_noise(len(t_s), random))
    sensor = Channel("force", "force", "N", _FORCE_RATE_HZ, force + random.normal(0, 0.1, len(t_s)))
    return Recording((replace(emg, source=samples, rails=None), sensor))


def has_plain_slope(samples: Floats, fs_hz: float) -> bool:
    """The baseline: an ordinary regression of each second's median frequency, one-sided."""
    seconds = samples[: len(samples) // round(fs_hz) * round(fs_hz)].reshape(-1, round(fs_hz))
    f_hz, power = signal.welch(seconds, fs_hz, nperseg=round(fs_hz / 2))
    below = (power * ((f_hz >= 20) & (f_hz <= 400))).cumsum(axis=1)
    medians_hz = f_hz[np.argmax(below >= below[:, -1:] / 2, axis=1)]
    line = stats.linregress(range(len(seconds)), medians_hz, alternative="less")
    return bool(line.pvalue < SIGNIFICANCE)


def score(trial: Trial, kind: str, preset: str = "default") -> Score:
    recording = with_invented_force(trial, kind)
    with tempfile.TemporaryDirectory() as folder:
        myogauge.export(recording, path := Path(folder, "hold.bdf"), "bdf")
        found = fsi_command(path, "--output", "force", "--preset", preset)
    (hold,) = recording.crop(trial.start_s, trial.end_s).emg
    rise, falls = found["evidence"]["rise"], found["evidence"]["falls"]
    return Score(
        trial,
        kind,
        found["verdict"],
        bool(rise and rise["size"] > LEAST_RISE and rise["p"] < SIGNIFICANCE),
        has_plain_slope(hold.samples, hold.fs_hz),
        max((fall["size"] for fall in falls if fall["p"] < SIGNIFICANCE), default=0.0),
    )


def with_people_left_out(scores: Sequence[Score]) -> Counter[str]:
    """How many of each kind pass a threshold of fall that was chosen on the other people."""
    passed: Counter[str] = Counter()
    for person in {each.trial.person for each in scores}:
        others = [each for each in scores if each.trial.person != person]
        errors = np.array(
            [sum((s.fall > x) == (s.kind == "control") for s in others) for x in _FALLS_TRIED]
        )
        least = np.median(_FALLS_TRIED[errors == errors.min()])
        passed.update(s.kind for s in scores if s.trial.person == person and s.fall > least)
    return passed


def report(data_dir: Path, presets: Sequence[str] = ("amplitude", "nonlinear")) -> bool:
    """``presets`` are set beside the default. With one muscle, "linear" is the same as it."""
    clean = [each for each in trials(data_dir) if each.clipped_percent < MAX_CLIPPED_PERCENT]
    clipped = [each for each in trials(data_dir) if each not in clean]
    with ProcessPoolExecutor() as pool:

        def scored(chosen: Sequence[Trial], preset: str, label: str) -> dict[str, list[Score]]:
            found = {
                k: list(pool.map(partial(score, kind=k, preset=preset), chosen)) for k in KINDS
            }
            for kind, scores in found.items():
                print(
                    f"{label}, invented force, {kind}: {dict(Counter(s.verdict for s in scores))}; "
                    f"the index alone {sum(s.has_index_risen for s in scores)}, a plain MF slope "
                    f"{sum(s.has_plain_slope for s in scores)}, of {len(scores)}",
                    flush=True,
                )
            return found

        found = scored(clean, "default", "Real holds")
        scored(clipped, "default", "Real holds that clip over 1 %")
        for preset in presets:
            scored(clean, preset, f"--preset {preset}")
    everything = [each for scores in found.values() for each in scores]
    print("The fall alone, with people left out:", dict(with_people_left_out(everything)))
    missed = Counter(s.trial.person for s in found["whole"] if s.verdict != "fatigue")
    print("Missed holds by person:", dict(missed))
    whole, level, control = (np.mean([s.verdict == "fatigue" for s in found[k]]) for k in KINDS)
    return bool(min(whole, level) >= LEAST_FOUND and control <= MOST_FALSE)
