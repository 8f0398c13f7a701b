"""A fresh model as a file."""

from dataclasses import asdict
from typing import Any

import numpy as np

from myogauge._core.files import PathLike, read_document, write_document
from myogauge._core.inputs import note_inputs

from .armax import Orders
from .baseline import ArmaxBaseline
from .fresh import FreshModel
from .recipe import Recipe

FORMAT_VERSION = 2


def save_fresh_model(model: FreshModel, path: PathLike, overwrite: bool = False) -> None:
    fields: dict[str, Any] = {
        "recipe": asdict(model.recipe),
        "units": dict(model.units),
        "together": model.together.to_dict(),
        "alone": [baseline.to_dict() for baseline in model.alone],
        "energies": model.energies.tolist(),
        "output_levels": model.output_levels,
        "output_zero": model.output_zero,
    }
    write_document(path, "fresh model", FORMAT_VERSION, fields, overwrite)


def load_fresh_model(path: PathLike) -> FreshModel:
    """Open an earlier trial's fresh model.

    Args:
        path: What ``save`` or ``myogauge fsi --save-fresh`` wrote.

    Returns:
        The model, for ``fsi`` or ``LiveFsi``.

    Raises:
        InputError: The file is no fresh model, or is damaged.

    Example:
        >>> myogauge.save(myogauge.fsi("on1.csv", "force").fresh, "fresh.json")
        >>> fresh = myogauge.load_fresh_model("fresh.json")
    """
    from .schemas import FreshFile

    note_inputs(path)
    with read_document(path, "fresh model", FORMAT_VERSION) as document:
        fields = FreshFile.checked(document)
    stored = fields["recipe"]
    return FreshModel(
        Recipe.of(stored["task"], stored["preset"], Orders(*stored["orders"]), stored["mains_hz"]),
        fields["units"],
        ArmaxBaseline.from_dict(fields["together"]),
        tuple(map(ArmaxBaseline.from_dict, fields["alone"])),
        np.array(fields["energies"]),
        tuple(fields["output_levels"]),
        fields.get("output_zero", 0.0),  # Version 1 took the sensor's zero on trust.
    )
