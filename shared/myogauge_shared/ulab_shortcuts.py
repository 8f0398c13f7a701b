"""What ``arrays`` uses on the wearable. ``numpy_shortcuts`` says what each name does.

ulab allocates for every view, slice assignment and scalar operand. These do without them.
"""

import math

import uctypes
import ulab
from ulab import numpy as np
from ulab import scipy, utils  # A Pico cannot import from inside a built-in module.

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

elements = memoryview
total, least, greatest = np.sum, np.min, np.max
norms, deviations, short_mean = np.linalg.norm, np.std, np.mean
sosfilt = scipy.signal.sosfilt

LIBRARY = f"ulab {ulab.__version__.split('-')[0]}"
_FLOAT_BYTES = np.zeros(1).itemsize


def packed(fields: type) -> "Callable[[], Any]":
    kind = uctypes.FLOAT32 if _FLOAT_BYTES == 4 else uctypes.FLOAT64
    names = [name for name, value in fields.__dict__.items() if isinstance(value, float)]
    layout = {name: kind | k * _FLOAT_BYTES for k, name in enumerate(names)}
    initial = np.array([getattr(fields, name) for name in names])
    # The structure's pointer keeps the copy's data from being collected.
    return lambda: uctypes.struct(uctypes.addressof(initial.copy()), layout)


def bounds(values: "Any") -> tuple[float, float]:
    # One pass in place of three: no two of n values are 2√n deviations apart.
    reach = 2 * math.sqrt(len(values)) * np.std(values)
    first = memoryview(values)[0]
    return first - reach, first + reach


def widen(integers: memoryview, out: "Any") -> None:
    utils.from_int16_buffer(integers, out=out)


class Rounder:
    def __init__(self, values: "Any", dtype: int = np.int16) -> None:
        self._values = values
        # A float this large has no fraction, so adding it leaves the integer in the low bits.
        self._shift = np.array([1.5 * 2.0 ** (23 if _FLOAT_BYTES == 4 else 52)])
        self._integers = np.zeros(len(values), dtype=dtype)
        stride = _FLOAT_BYTES // self._integers.itemsize
        self._low_bits = np.frombuffer(values, dtype=dtype)[::stride]
        self._items, self._zeros = memoryview(self._integers), memoryview(self._integers.copy())

    def round(self) -> memoryview:
        self._values += self._shift
        self._items[:] = self._zeros
        self._integers += self._low_bits
        return self._items


class Fourier:
    def __init__(self, size: int, dtype: int) -> None:
        # ulab spreads the signal over the scratchpad from the front, and gathers the magnitudes
        # likewise, so both fit inside it. The self-test would notice another order.
        self._scratch = np.zeros(2 * size, dtype=dtype)
        self._magnitudes, self.signal = self._scratch[:size], self._scratch[size:]
        self.power = self._scratch[: size // 2 + 1]
        # Images without complex numbers return (re, im), and their spectrogram is wrong.
        self._has_complex = not isinstance(np.fft.fft(np.zeros(2)), tuple)

    def transform(self) -> None:
        if self._has_complex:
            utils.spectrogram(self.signal, scratchpad=self._scratch, out=self._magnitudes)
            self.power *= self.power
            return
        real, imaginary = np.fft.fft(self.signal)
        real *= real
        imaginary *= imaginary
        real += imaginary
        memoryview(self._magnitudes)[:] = memoryview(real)
