"""The one place that knows whether arrays come from ulab or from numpy."""

import sys
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, TypeAlias

    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[Any]
else:
    Array = object

ON_MICROPYTHON = sys.implementation.name == "micropython"

if TYPE_CHECKING or not ON_MICROPYTHON:
    import numpy as np

    from .numpy_shortcuts import Fourier, deviations, greatest, least, norms, sosfilt, total

    FLOAT: "Any" = np.float64
    _LIBRARY = f"numpy {np.__version__}"
else:
    import ulab
    from ulab import numpy as np
    from ulab import scipy, utils

    sosfilt = scipy.signal.sosfilt  # A Pico cannot import from inside a built-in module.
    total, least, greatest, norms, deviations = np.sum, np.min, np.max, np.linalg.norm, np.std
    FLOAT = np.float
    _LIBRARY = f"ulab {ulab.__version__.split('-')[0]}"

__all__ = ["Array", "Fourier", "deviations", "greatest", "least", "norms", "np", "sosfilt", "total"]


def runtime_name() -> str:
    """What computes the results, as it reports itself."""
    version = ".".join(str(part) for part in sys.implementation.version[:3])
    return f"{'MicroPython' if ON_MICROPYTHON else 'Python'} {version}, {_LIBRARY}"


def floats(values: "Any") -> Array:
    return np.array(values, dtype=FLOAT)


def zeros(shape: "int | tuple[int, int]") -> Array:
    return np.zeros(shape, dtype=FLOAT)


def rounded(values: Array) -> Array:
    """As int16. ulab rounds where numpy would truncate."""
    return np.array(values if ON_MICROPYTHON else np.rint(values), dtype=np.int16)


def singles(size: int) -> "memoryview[float]":
    """Zeroed 32-bit floats on any build, for values that are kept long and read singly."""
    return memoryview(array("f", bytes(4 * size)))


def sos(sections: "Sequence[Sequence[float]]") -> "Any":
    """Filter sections for ``sosfilt``. ulab allocates for each number it reads from an array."""
    return [tuple(section) for section in sections] if ON_MICROPYTHON else floats(sections)


def elements(values: Array) -> "Any":
    """A dense array's items, for reading and writing singly: ulab allocates 300 bytes a write."""
    return memoryview(values)  # type: ignore[arg-type, unused-ignore]


def copy_into(target: Array, start: int, source: Array) -> None:
    """``target[start:] = source`` for dense arrays, without ulab's copy of the right side."""
    elements(target)[start : start + len(source)] = elements(source)


if not TYPE_CHECKING and ON_MICROPYTHON:

    class Fourier:
        def __init__(self, signal: Array) -> None:
            self._signal = signal
            self.power = signal[: len(signal) // 2 + 1]
            # Images without complex numbers return (re, im), and their spectrogram is wrong.
            has_complex = not isinstance(np.fft.fft(zeros(2)), tuple)
            self._scratch = zeros(2 * len(signal)) if has_complex else None

        def transform(self) -> None:
            if self._scratch is not None:
                utils.spectrogram(self._signal, scratchpad=self._scratch, out=self._signal)
                self.power *= self.power
                return
            real, imaginary = np.fft.fft(self._signal)
            real *= real
            imaginary *= imaginary
            real += imaginary
            copy_into(self._signal, 0, real)
