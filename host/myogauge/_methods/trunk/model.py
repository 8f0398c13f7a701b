"""A calibrated trunk, and its file."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from myogauge._core.files import PathLike, read_document, write_document
from myogauge._core.inputs import note_inputs
from myogauge._core.presenting import Presentable
from myogauge._core.recording import Floats

from .dynamics import RATE_HZ, Dynamics
from .geometry import AXES, Muscle
from .limits import PHYSIOLOGICAL_N_CM2

FORMAT_VERSION = 1
SCOPE = "The model holds for upright, near-isometric work, with the electrodes where they were."


@dataclass(frozen=True)
class TrunkModel(Presentable):
    """One person's trunk. Its table is "muscles", and its figure "stresses".

    Attributes:
        muscles: Their geometry.
        stresses_n_cm2: Each muscle's steady stress at maximal exertion, in N/cm².
        dynamics: The lag from EMG to stress.
        axes: Those of "xyz" that it was fitted on.
        offsets_nm: Its constant moment on each, in N·m.
        maximal_levels: Each muscle's RMS at maximal exertion in ``emg_unit``. None for a model
            that takes normalised envelopes.
        emg_unit: That of the maximal exertions.
        mapping: The files' names for muscles and moments.
        about: What the calibration found, as ``--json`` prints it.

    Example:
        >>> len(myogauge.load_trunk_model("back.json").to_frame())
        14
    """

    muscles: tuple[Muscle, ...]
    stresses_n_cm2: tuple[float, ...]
    dynamics: Dynamics
    axes: str
    offsets_nm: tuple[float, ...]
    maximal_levels: tuple[float, ...] | None = None
    emg_unit: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    about: Mapping[str, Any] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [muscle.name for muscle in self.muscles]

    @property
    def unphysiological(self) -> list[str]:
        """The muscles whose stress no real muscle has. Any of them puts the disc load in doubt."""
        low, high = PHYSIOLOGICAL_N_CM2
        stresses = zip(self.names, self.stresses_n_cm2, strict=True)
        return [name for name, stress in stresses if not low <= stress <= high]

    @property
    def axis_places(self) -> list[int]:
        return [AXES.index(axis) for axis in self.axes]

    @property
    def unit_moments(self) -> Floats:
        return np.array([muscle.unit_moment for muscle in self.muscles])

    def __repr__(self) -> str:
        return self._brief(
            muscles=len(self.muscles),
            axes=self.axes,
            cv=self.about.get("cv"),
            warnings=len(self.about.get("warnings", ())),
        )


def save_trunk_model(model: TrunkModel, path: PathLike, overwrite: bool = False) -> None:
    write_document(path, "trunk model", FORMAT_VERSION, asdict(model), overwrite)


def load_trunk_model(path: PathLike) -> TrunkModel:
    """Open a person's trunk model.

    Args:
        path: What ``save`` or ``myogauge trunk calibrate`` wrote.

    Returns:
        The model.

    Raises:
        InputError: The file is no trunk model, or is damaged.

    Example:
        >>> myogauge.load_trunk_model("back.json").axes
        'xyz'
    """
    note_inputs(path)
    with read_document(path, "trunk model", FORMAT_VERSION) as fields:
        dynamics, levels = fields["dynamics"], fields["maximal_levels"]
        model = TrunkModel(
            tuple(map(_muscle, fields["muscles"])),
            _floats(fields["stresses_n_cm2"]),
            Dynamics(_floats(dynamics["a"]), int(dynamics["delay_steps"])),
            fields["axes"],
            _floats(fields["offsets_nm"]),
            levels and _floats(levels),
            fields["emg_unit"],
            {str(key): str(name) for key, name in fields["mapping"].items()},
            dict(fields["about"]),
        )
        _check(model)
        return model


def _check(model: TrunkModel) -> None:
    levels = model.maximal_levels or [1] * len(model.muscles)
    if not len(model.muscles) == len(model.stresses_n_cm2) == len(levels) or min(levels) <= 0:
        raise ValueError("its muscles and their numbers do not match")
    if len(model.axis_places) != len(model.offsets_nm):
        raise ValueError("its axes and offsets do not match")
    if abs(model.dynamics.roots[0]) >= 1 or not 0 <= model.dynamics.delay_steps < RATE_HZ:
        raise ValueError("its dynamics are not stable")


def _floats(values: Any) -> tuple[float, ...]:
    return tuple(map(float, values))


def _muscle(fields: dict[str, Any]) -> Muscle:
    (rx, ry), (fx, fy, fz) = _floats(fields["centroid_m"]), _floats(fields["direction"])
    named = (str(fields["name"]), str(fields["group"]))
    return Muscle(*named, float(fields["pcsa_cm2"]), (rx, ry), (fx, fy, fz))
