"""SIPPY's side of the FSI benchmark. It runs in SIPPY's own environment."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# SIPPY would load armaxMIMO during the timed call.
from sippy_unipi import armaxMIMO, system_identification  # type: ignore[import-not-found]  # noqa: F401


def run(y: NDArray[Any], u: NDArray[Any], orders: NDArray[Any]) -> dict[str, NDArray[Any]]:
    # SIPPY's B starts one sample later than ours. Advancing the inputs makes it the same model.
    advanced = np.roll(u, -1, axis=0)
    model = system_identification(y, advanced, "ARMAX", ARMAX_orders=[*orders.tolist(), 0])
    na, nb, nc = orders
    return {
        "a": np.array(model.DENOMINATOR[0][0][: na + 1]),
        "b": np.array(model.NUMERATOR[0])[:, :nb],
        "c": np.array(model.NUMERATOR_H[0][0][: nc + 1]),
        "errors": y - model.Yid[0],
    }
