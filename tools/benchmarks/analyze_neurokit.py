"""NeuroKit2's side of the analysis benchmark. It runs in NeuroKit2's own environment."""

from typing import Any

from neurokit2 import emg_process  # type: ignore[import-not-found]
from numpy.typing import NDArray


def run(samples: NDArray[Any], fs_hz: NDArray[Any]) -> dict[str, NDArray[Any]]:
    _, found = emg_process(samples, sampling_rate=int(fs_hz))
    return {"onsets": found["EMG_Onsets"]}
