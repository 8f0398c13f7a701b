"""LibEMG's side of the analysis benchmark. It runs in LibEMG's own environment."""

from typing import Any

from libemg.feature_extractor import FeatureExtractor  # type: ignore[import-not-found]
from libemg.utils import get_windows  # type: ignore[import-not-found]
from numpy.typing import NDArray


def run(samples: NDArray[Any], fs_hz: NDArray[Any], size: NDArray[Any]) -> dict[str, NDArray[Any]]:
    windows = get_windows(samples, int(size), int(size) // 2)
    return dict(
        FeatureExtractor().extract_features(["RMS", "MDF"], windows, {"MDF_fs": float(fs_hz)})
    )
