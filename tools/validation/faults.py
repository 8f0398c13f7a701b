"""Simulation: logs made over a faulty link, against the log of an undisturbed run."""

import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from myogauge import Settings, _synthetic, read
from myogauge._io.log import Log, LogWriter
from myogauge._session.collect import Controls
from myogauge._session.collect.recorder import record_from
from myogauge._session.collect.sources import ConnectedSource
from myogauge._wearable.device import SerialTransport, Wearable
from myogauge._wearable.simulator import simulate
from myogauge._wearable.simulator.faults import Faults
from myogauge_shared.protocol.numbered import encode_record

LEAST_FAULTS = 1000
_RUNS_AT_ONCE = 12  # They mostly wait.
_MEAN_GAP_BYTES = 400
_SPEED = 1.5


@dataclass(frozen=True)
class Run:
    faults: Counter[str]
    summaries: list[bytes]
    samples: np.ndarray
    lost_samples: int


def run(seed: int | None) -> Run:
    played, settings = _synthetic.repetitions(6), Settings()
    with (
        tempfile.TemporaryDirectory() as folder,
        simulate(played, settings, None if seed is None else _SPEED) as url,
    ):
        path = Path(folder, "set.myolog")
        faults = Faults(lambda: SerialTransport(url), seed or 0, _MEAN_GAP_BYTES)
        with Wearable(faults(), reopen=faults) as wearable, closing(LogWriter(path)) as writer:
            wearable.start(settings)
            faults.is_armed = seed is not None
            record_from(ConnectedSource(wearable), settings, True, writer, Controls())
        log = Log(path)
        summaries = [encode_record(summary) for summary in log.summaries()]
        return Run(faults.done, summaries, read(path).emg[0].samples, log.totals.lost_samples)


def disturbed_runs() -> list[Run]:
    """One seed after another, until there have been enough faults."""
    runs: list[Run] = []
    with ThreadPoolExecutor(_RUNS_AT_ONCE) as pool:
        while sum(each.faults.total() for each in runs) < LEAST_FAULTS:
            runs += pool.map(run, range(len(runs), len(runs) + _RUNS_AT_ONCE))
    return runs


def is_sound(disturbed: Run, undisturbed: Run) -> bool:
    """The same summaries, no wrong sample, and each lost one counted."""
    arrived = ~np.isnan(disturbed.samples)
    return (
        disturbed.summaries == undisturbed.summaries
        and np.array_equal(disturbed.samples[arrived], undisturbed.samples[arrived])
        and disturbed.lost_samples == np.count_nonzero(~arrived)
    )


def report(data_dir: Path) -> bool:
    undisturbed, runs = run(None), disturbed_runs()
    faults = sum((each.faults for each in runs), Counter[str]())
    sound = sum(is_sound(each, undisturbed) for each in runs)
    print(f"{faults.total()} faults: {dict(faults)}")
    print(f"{sound} of {len(runs)} logs equal the undisturbed one, with lost samples counted.")
    return sound == len(runs)
