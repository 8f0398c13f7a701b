"""The one place that knows whether arrays come from ulab or from numpy."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[Any]
else:
    Array = object

ON_MICROPYTHON = sys.implementation.name == "micropython"

if TYPE_CHECKING or not ON_MICROPYTHON:
    import numpy as np
    from scipy.signal import sosfilt

    FLOAT: "Any" = np.float64
    _LIBRARY = f"numpy {np.__version__}"
else:
    import ulab
    from ulab import numpy as np
    from ulab import utils
    from ulab.scipy.signal import sosfilt

    FLOAT = np.float
    _LIBRARY = f"ulab {ulab.__version__.split('-')[0]}"

__all__ = ["Array", "np", "sosfilt"]


def runtime_name() -> str:
    """What computes the results, as it reports itself."""
    version = ".".join(str(part) for part in sys.implementation.version[:3])
    return f"{'MicroPython' if ON_MICROPYTHON else 'Python'} {version}, {_LIBRARY}"


def floats(values: "Any") -> Array:
    return np.array(values, dtype=FLOAT)


def zeros(shape: "int | tuple[int, int]") -> Array:
    return np.zeros(shape, dtype=FLOAT)


def sos(sections: list[list[float]]) -> "Any":
    """Filter sections for ``sosfilt``. ulab allocates for each number it reads from an array."""
    return sections if ON_MICROPYTHON else floats(sections)


def elements(values: Array) -> "Any":
    """A dense array's items, for reading and writing singly: ulab allocates 300 bytes a write."""
    return memoryview(values)  # type: ignore[arg-type, unused-ignore]


def copy_into(target: Array, start: int, source: Array) -> None:
    """``target[start:] = source`` for dense arrays, without ulab's copy of the right side."""
    elements(target)[start : start + len(source)] = elements(source)


if TYPE_CHECKING or not ON_MICROPYTHON:

    class Fourier:
        """The magnitudes of a real signal's transform, from 0 Hz to half the rate."""

        def __init__(self, size: int) -> None:
            self._size = size

        def magnitudes(self, signal: Array) -> Array:
            """May overwrite ``signal``, whose length is the power of two given as ``size``."""
            return abs(np.fft.rfft(signal, self._size))

else:

    class Fourier:
        def __init__(self, size: int) -> None:
            self._bins = size // 2 + 1
            # Images without complex numbers return (re, im), and their spectrogram is wrong.
            has_complex = not isinstance(np.fft.fft(zeros(2)), tuple)
            self._scratch = zeros(2 * size) if has_complex else None

        def magnitudes(self, signal: Array) -> Array:
            if self._scratch is not None:
                utils.spectrogram(signal, scratchpad=self._scratch, out=signal)
                return signal[: self._bins]
            real, imaginary = np.fft.fft(signal)
            real *= real
            imaginary *= imaginary
            real += imaginary
            return np.sqrt(real[: self._bins])
