"""What ``arrays`` uses on the host. The wearable never loads this.

On arrays as short as a hop, numpy's and scipy's checks of their arguments take several times
longer than the arithmetic. These give the same numbers without them.
"""

from importlib.machinery import PathFinder
from importlib.util import module_from_spec

import numpy as np
import scipy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .arrays import Array

    Kernel = Callable[[Array, Array, Array], None]

total = np.add.reduce
least = np.minimum.reduce
greatest = np.maximum.reduce


def norms(rows: "Array", axis: int) -> "Array":
    roots: Array = np.sqrt(total(rows * rows, axis))
    return roots


def deviations(rows: "Array", axis: int) -> "Array":
    size = rows.shape[axis]
    centred = rows - total(rows, axis, keepdims=True) / size
    roots: Array = np.sqrt(total(centred * centred, axis) / size)
    return roots


def _compiled_kernel() -> "Kernel | None":
    """The loop inside scipy's ``sosfilt``, without the second that scipy.signal takes to import.

    It is private to scipy, so it is used only if it is there and gives a known answer.
    """
    spec = PathFinder.find_spec("scipy.signal._sosfilt", [f"{p}/signal" for p in scipy.__path__])
    if not (spec and spec.loader):
        return None
    signal, state = np.array([[1.0, 0.0]]), np.array([[[1.0, 0.0]]])
    try:
        module = module_from_spec(spec)
        spec.loader.exec_module(module)
        kernel: Kernel = module._sosfilt
        kernel(np.array([[1.0, 0.0, 0.0, 1.0, -0.5, 0.0]]), signal, state)
    except (ImportError, AttributeError, TypeError, ValueError):
        return None
    return kernel if (signal.tolist(), state.tolist()) == ([[2, 1]], [[[0.5, 0]]]) else None


_kernel = _compiled_kernel()


def sosfilt(sections: "Array", signal: "Array", zi: "Array") -> "tuple[Array, Array]":
    """scipy's, for one signal. All three arrays have the same type."""
    if _kernel is None:
        from scipy.signal import sosfilt as checked_sosfilt

        filtered, state = checked_sosfilt(sections, signal, zi=zi)
    else:
        filtered, state = signal.astype(zi.dtype), zi.copy()
        _kernel(sections, filtered[None], state[None])
    return filtered, state


class Fourier:
    """Transforms ``signal``, whose length is a power of two, in place.

    Attributes:
        power: After ``transform``, the squared magnitudes from 0 Hz to half the rate.
    """

    def __init__(self, signal: "Array") -> None:
        self._signal = signal
        self.power = signal[: len(signal) // 2 + 1]

    def transform(self) -> None:
        np.abs(np.fft.rfft(self._signal, len(self._signal)), out=self.power)
        self.power *= self.power
