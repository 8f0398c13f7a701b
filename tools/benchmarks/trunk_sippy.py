"""SIPPY's side of the trunk benchmark. It runs in SIPPY's own environment."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# SIPPY would load io_opt during the timed call.
from sippy_unipi import io_opt, system_identification  # type: ignore[import-not-found]  # noqa: F401


def run(y: NDArray[Any], u: NDArray[Any]) -> dict[str, NDArray[Any]]:
    # SIPPY's B starts one sample later than ours. Advancing the inputs makes it the same model.
    model = system_identification(
        y, np.roll(u, -1, axis=0), "OE", OE_orders=[1, 2, 0], OE_mod="OPT"
    )
    return {"fitted": np.ravel(model.Yid)}
