"""The muscles that cross the L3-L4 disc. x is to the right, y forward and z up."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._core.recording import Floats
from myogauge._core.typed import number_in, read_rows

# Table 1 of Thelen et al., 1994.
BUNDLED = Path(__file__).with_name("l3_l4.csv")
AXES = "xyz"
MAX_MUSCLES = 64

_NUMBERS = ("pcsa_cm2", "rx_m", "ry_m", "fx", "fy", "fz")
_FURTHEST_M = 0.5


@dataclass(frozen=True)
class Muscle:
    """Model III gives the muscles of one ``group`` one stress.

    Attributes:
        pcsa_cm2: The physiological cross-sectional area.
        centroid_m: From the disc's centre.
        direction: Of its pull on the upper body.
    """

    name: str
    group: str
    pcsa_cm2: float
    centroid_m: tuple[float, float]
    direction: tuple[float, float, float]

    @property
    def unit_moment(self) -> Floats:
        """N·m for each N/cm² of stress."""
        return np.asarray(self.pcsa_cm2 * np.cross([*self.centroid_m, 0], self.direction))


def same_group(muscles: Sequence[Muscle]) -> NDArray[np.bool_]:
    """For each muscle, which others are in its group."""
    return np.array([[a.group == b.group and a is not b for b in muscles] for a in muscles])


def load_geometry(path: PathLike = BUNDLED) -> tuple[Muscle, ...]:
    """Read the areas, positions and directions of the muscles that cross the disc.

    Args:
        path: A table like that of ``myogauge trunk geometry``. By default, that one.

    Returns:
        The muscles, for ``calibrate_trunk``.

    Raises:
        InputError: A column is missing, or a number is not plausible.

    Example:
        >>> len(myogauge.load_geometry())
        14
    """
    muscles = []
    for row in read_rows(path, ("muscle", "group", *_NUMBERS)):
        pcsa, rx, ry, fx, fy, fz = (_number(row, key, path) for key in _NUMBERS)
        is_near = np.hypot(rx, ry) < _FURTHEST_M
        if not (0 < pcsa < 1000 and is_near and abs(np.linalg.norm([fx, fy, fz]) - 1) < 0.05):
            raise InputError(
                f"'{path}', {row['muscle']}: give an area above 0 in cm², a centroid in metres, "
                "and a direction of length 1."
            )
        muscles.append(
            Muscle(row["muscle"], row["group"] or row["muscle"], pcsa, (rx, ry), (fx, fy, fz))
        )
    if not 0 < len({muscle.name for muscle in muscles}) == len(muscles) <= MAX_MUSCLES:
        raise InputError(f"'{path}' must list 1 to {MAX_MUSCLES} muscles, each once. Correct it.")
    return tuple(muscles)


def _number(row: dict[str, str], key: str, path: PathLike) -> float:
    if not np.isfinite(number := number_in(row[key])):
        raise InputError(f"'{path}', {row['muscle']}: {key} is '{row[key]}'. Give a number.")
    return number
