"""The trunk's output-error fit beside SIPPY's: ``python -m tools.benchmarks.trunk``."""

import sys
from pathlib import Path

import numpy as np
from scipy import signal

from myogauge._methods.trunk.output_error import Problem

from .peers import Peer, restart_on_one_thread, timed

TARGET = 30  # Times faster than the peer.

_SIPPY = Peer("sippy-unipi==1.0.1")
_INPUTS, _SAMPLES, _START_UP_SAMPLES = 14, 6000, 100
_DENOMINATOR = (1, -1.64, 0.66)


def main() -> int:
    restart_on_one_thread()
    random = np.random.default_rng(0)
    u = signal.lfilter([0.3], [1, -0.9], random.normal(size=(_SAMPLES, _INPUTS)), axis=0)
    u -= u.mean(axis=0)
    u[0] = 0
    clean = signal.lfilter([sum(_DENOMINATOR)], _DENOMINATOR, u @ random.normal(size=_INPUTS))
    noise = random.normal(0, 0.2 * clean.std(), _SAMPLES)
    y = clean + noise

    def ours() -> np.ndarray:
        fit = Problem([(u, y[:, None])], np.ones((_INPUTS, 1)), np.eye(_INPUTS)).solve(2, [0])
        return np.asarray(fit.dynamics.follow(u) @ fit.stresses + fit.offsets_nm)

    cpu_s, fitted = timed(ours)
    peer = _SIPPY.run(Path(__file__).with_name("trunk_sippy.py"), y=y, u=u)
    own, theirs = (
        np.linalg.norm((y - each)[_START_UP_SAMPLES:]) / np.linalg.norm(noise[_START_UP_SAMPLES:])
        for each in (fitted, peer.results["fitted"])
    )
    print(f"Output error, {_INPUTS} inputs, second order, {_SAMPLES} samples")
    print(f"Myogauge {cpu_s:.3f} s, {_SIPPY.name} {peer.cpu_s:.1f} s")
    print(f"{peer.cpu_s / cpu_s:.0f} times faster (target {TARGET})")
    print(f"Residual over the true noise: {own:.4f}, against {theirs:.4f}")
    return int(peer.cpu_s < TARGET * cpu_s or round(own, 3) > round(theirs, 3))


if __name__ == "__main__":
    sys.exit(main())
