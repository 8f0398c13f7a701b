"""FSI's features and model fit beside their peers: ``python -m tools.benchmarks.fsi``.

docs/performance.md gives the method.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
from scipy import signal

from myogauge._core.recording import Floats
from myogauge._methods.fsi.armax import Armax, fit_armax
from myogauge._methods.fsi.binomial import binomial_features

from .fsi_system import ORDERS, known_system
from .peers import Peer, restart_on_one_thread, timed

FEATURES_TARGET = 100  # Times faster than the peer.
FIT_TARGET = 3

_TFTB, _SIPPY = Peer("tftb==0.2.0"), Peer("sippy-unipi==1.0.1")
_HERE = Path(__file__).parent
_FS_HZ = 1000.0
_EMG_SAMPLES = 4000
_FRAME_AND_HOP_SAMPLES = {"default": (50, 50), "paper": (25, 1)}
_SEEDS = (0, 1, 2)
_START_UP_SAMPLES = 200  # Left out of every residual: 1/C starts from rest.


def compare_features() -> int:
    band = signal.butter(2, [40, 150], "bandpass", fs=_FS_HZ, output="sos")
    samples = signal.sosfilt(band, np.random.default_rng(0).normal(size=_EMG_SAMPLES))
    peer = _TFTB.run(_HERE / "fsi_tftb.py", samples=samples)
    print(f"Features of {_EMG_SAMPLES} samples, against {_TFTB.name}")
    print("preset   ours (ms)  peer (ms)  times faster")
    misses = 0
    for preset, (frame, hop) in _FRAME_AND_HOP_SAMPLES.items():
        cpu_s, _ = timed(partial(binomial_features, samples, _FS_HZ, frame, hop))
        missed = peer.cpu_s < FEATURES_TARGET * cpu_s
        misses += missed
        print(
            f"{preset:7}  {1000 * cpu_s:9.1f}  {1000 * peer.cpu_s:9.0f}  {peer.cpu_s / cpu_s:12.0f}"
            + ("  MISSED" if missed else "")
        )
    return misses


def compare_fits() -> int:
    print(f"ARMAX{tuple(ORDERS)}, against {_SIPPY.name}. Residuals are over the true noise.")
    print("seed  ours (s)  peer (s)  times faster  our residual  peer's  as it reports")
    return sum(_compare_fit(seed) for seed in _SEEDS)


def _compare_fit(seed: int) -> int:
    y, u, noise = known_system(seed)
    cpu_s, model = timed(partial(fit_armax, y, u, ORDERS))
    peer = _SIPPY.run(_HERE / "fsi_sippy.py", y=y, u=u, orders=ORDERS)
    peer_model = Armax(*(peer.results[name] for name in "abc"))
    ours, theirs, reported = (
        _rms(errors) / _rms(noise)
        for errors in (model.errors(y, u), peer_model.errors(y, u), peer.results["errors"])
    )
    missed = not (peer.cpu_s >= FIT_TARGET * cpu_s and ours < min(theirs, reported))
    print(
        f"{seed:4}  {cpu_s:8.2f}  {peer.cpu_s:8.2f}  {peer.cpu_s / cpu_s:12.1f}"
        f"  {ours:12.3f}  {theirs:6.4g}  {reported:13.3f}" + ("  MISSED" if missed else "")
    )
    return int(missed)


def _rms(errors: Floats) -> float:
    """Infinite where an unstable C has made the errors overflow."""
    with np.errstate(over="ignore"):
        rms = float(np.sqrt(np.mean(errors[_START_UP_SAMPLES:] ** 2)))
    return rms if np.isfinite(rms) else np.inf


def main() -> int:
    restart_on_one_thread()
    misses = compare_features() + compare_fits()
    print(f"Targets: features {FEATURES_TARGET} times faster; fit {FIT_TARGET}, and less residual.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
