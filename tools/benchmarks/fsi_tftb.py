"""tftb's side of the FSI benchmark. It runs in tftb's own environment."""

from typing import Any

from numpy.typing import NDArray
from scipy.signal import hilbert
from tftb.processing import smoothed_pseudo_wigner_ville  # type: ignore[import-not-found]


def run(samples: NDArray[Any]) -> dict[str, NDArray[Any]]:
    distribution = smoothed_pseudo_wigner_ville(hilbert(samples), freq_bins=256)
    return {"spectrum": distribution.mean(axis=1)}
