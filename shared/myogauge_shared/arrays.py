"""The one place that knows whether arrays come from ulab or from numpy.

``numpy_shortcuts`` and ``ulab_shortcuts`` offer the same names, each as its library does it best.
"""

import sys
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[Any]
    Items: TypeAlias = "memoryview[float]"
else:
    Array = Items = object

ON_MICROPYTHON = sys.implementation.name == "micropython"

if TYPE_CHECKING or not ON_MICROPYTHON:
    import numpy as np

    from . import numpy_shortcuts as shortcuts

    FLOAT: "Any" = np.float64
else:
    from ulab import numpy as np

    from . import ulab_shortcuts as shortcuts

    FLOAT = np.float

__all__ = ["Array", "Items", "np", "shortcuts"]

elements = shortcuts.elements
packed = shortcuts.packed


def runtime_name() -> str:
    """What computes the results, as it reports itself."""
    version = ".".join(str(part) for part in sys.implementation.version[:3])
    return f"{'MicroPython' if ON_MICROPYTHON else 'Python'} {version}, {shortcuts.LIBRARY}"


def floats(values: "Any") -> Array:
    return np.array(values, dtype=FLOAT)


def zeros(shape: "int | tuple[int, int]") -> Array:
    return np.zeros(shape, dtype=FLOAT)


def float_items(size: int) -> Items:
    """Zeroed floats, for values that are kept and read singly."""
    return elements(zeros(size))


def single_items(size: int) -> Items:
    """``float_items`` in 32 bits on any build, for the histories that fill the wearable's heap."""
    return memoryview(array("f", bytes(4 * size)))


def sos(sections: "list[list[float]]") -> "Any":
    """Filter sections for ``sosfilt``. ulab allocates for each number it reads from an array."""
    return sections if ON_MICROPYTHON else floats(sections)
