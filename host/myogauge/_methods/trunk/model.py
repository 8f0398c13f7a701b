"""A calibrated trunk, and its file."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from myogauge._core.files import PathLike, read_document, write_document
from myogauge._core.inputs import note_inputs
from myogauge._core.presenting import Presentable
from myogauge._core.recording import Floats

from .dynamics import Dynamics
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
    from .schemas import TrunkFile

    note_inputs(path)
    with read_document(path, "trunk model", FORMAT_VERSION) as document:
        fields = _with_tuples(TrunkFile.checked(document))
    fields["muscles"] = tuple(Muscle(**_with_tuples(muscle)) for muscle in fields["muscles"])
    fields["dynamics"] = Dynamics(**_with_tuples(fields["dynamics"]))
    return TrunkModel(**fields)


def _with_tuples(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(each) if isinstance(each, list) else each for key, each in fields.items()}
