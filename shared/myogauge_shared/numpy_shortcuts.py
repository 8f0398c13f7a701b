"""What ``arrays`` uses on the host. The wearable never loads this.

On arrays as short as a hop, numpy's and scipy's checks of their arguments take several times
longer than the arithmetic. These give the same numbers without them.
"""

from collections.abc import Callable
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from typing import Any, TypeAlias, TypeVar

import numpy as np
import scipy
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Kernel: TypeAlias = Callable[[Array, Array, Array], None]
Fields = TypeVar("Fields")

LIBRARY = f"numpy {np.__version__}"

total = np.add.reduce
least = np.minimum.reduce
greatest = np.maximum.reduce


def elements(values: Array) -> "memoryview[float]":
    """A dense array's items in a row, for copying them and for reading and writing them singly."""
    return values.ravel().data  # type: ignore[return-value]


def packed(fields: type[Fields]) -> type[Fields]:
    """Marks a class of nothing but floats, which the wearable keeps in one buffer.

    There a float attribute is an object of its own, and each one that lasts splits the free heap.
    """
    return fields


def bounds(values: Array) -> tuple[float, float]:
    """Limits that no value is beyond, perhaps loose. Not both finite unless every value is."""
    return least(values), greatest(values)


def short_mean(values: Array) -> float:
    items: list[float] = values.tolist()
    return sum(items) / len(items)


def widen(integers: "memoryview[Any]", out: Array) -> None:
    """Copy int16 items to an array of as many floats."""
    out[:] = integers


def norms(rows: Array, axis: int) -> Array:
    roots: Array = np.sqrt(total(rows * rows, axis))
    return roots


def deviations(rows: Array, axis: int) -> Array:
    size = rows.shape[axis]
    centred = rows - total(rows, axis, keepdims=True) / size
    roots: Array = np.sqrt(total(centred * centred, axis) / size)
    return roots


def _compiled_kernel() -> Kernel | None:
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


def sosfilt(sections: Array, signal: Array, zi: Array) -> tuple[Array, Array]:
    """scipy's, for one signal. All three arrays have the same type."""
    if _kernel is None:
        from scipy.signal import sosfilt as checked_sosfilt

        filtered, state = checked_sosfilt(sections, signal, zi=zi)
    else:
        filtered, state = signal.astype(zi.dtype), zi.copy()
        _kernel(sections, filtered[None], state[None])
    return filtered, state


class Rounder:
    """Rounds whatever ``values`` holds to int16 items, and may overwrite it.

    With uint8 as ``dtype``, only each item's low byte is kept.
    """

    def __init__(self, values: Array, dtype: DTypeLike = np.int16) -> None:
        self._values, self._dtype = values, dtype

    def round(self) -> "memoryview[Any]":
        return np.rint(self._values).astype(np.int16).astype(self._dtype, copy=False).data


class Fourier:
    """A transform whose ``size`` is a power of two.

    Attributes:
        signal: Fill it before each ``transform``, which may overwrite it.
        power: After ``transform``, the squared magnitudes from 0 Hz to half the rate.
    """

    def __init__(self, size: int, dtype: DTypeLike) -> None:
        self.signal = np.zeros(size, dtype)
        self.power = np.zeros(size // 2 + 1, dtype)

    def transform(self) -> None:
        np.abs(np.fft.rfft(self.signal, len(self.signal)), out=self.power)
        self.power *= self.power
