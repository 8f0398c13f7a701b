"""The wearable's signal chain, run on the host over a whole recording."""

from collections.abc import Callable

import numpy as np

from myogauge_shared.arrays import floats, runtime_name
from myogauge_shared.chain import Chain
from myogauge_shared.settings import Settings

from ._chain_input import prepare
from ._errors import InputError
from ._recording import Recording
from ._results import Analysis, ResultBuilder

_BLOCK_FRAMES = 1024
_SHORTEST_S = 1.1


def analyze(
    recording: Recording,
    settings: Settings | None = None,
    progress: Callable[[float], None] | None = None,
) -> Analysis:
    """Find the repetitions, poles and EA/MF fatigue of a recording's EMG channels.

    This is the source that runs on the wearable, so the results are the wearable's.

    Args:
        recording: From ``read``, or built from arrays.
        settings: The task, band and mains frequency. By default repetitions, 20-450 Hz, auto.
        progress: Called now and then with the fraction done.

    Raises:
        InputError: There is no EMG, or it is too short, too slow or on too many channels.
    """
    settings = settings or Settings()
    emg = prepare(recording, settings)
    if emg.sample_count < _SHORTEST_S * emg.rate_hz:
        raise InputError(
            f"The EMG lasts {emg.sample_count / emg.rate_hz:.2f} s, less than one window. "
            f"Use a recording of at least {_SHORTEST_S} s, or give --fs if the rate is wrong."
        )
    chain = Chain(settings, emg.rate_hz, emg.inputs)
    results = ResultBuilder(settings, emg.rate_hz, emg.inputs)

    lost_samples = 0
    block_size = _BLOCK_FRAMES * chain.frame_inputs
    for start in range(0, emg.sample_count, block_size):
        blocks = floats([source[start : start + block_size] for source in emg.sources])
        lost_samples += int(np.isnan(blocks).any(axis=0).sum())
        for summary in filter(None, chain.feed(list(blocks))):
            results.add(summary)
        if progress:
            progress(min((start + block_size) / emg.sample_count, 1.0))
    for summary in filter(None, chain.finish()):
        results.add(summary)

    warnings = recording.warnings + emg.warnings
    return results.build(
        runtime_name(), emg.sample_count, lost_samples, recording.markers, warnings
    )
