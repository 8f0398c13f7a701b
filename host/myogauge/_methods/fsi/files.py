"""A fresh model as a file."""

from dataclasses import asdict
from typing import Any

import numpy as np

from myogauge._core.files import PathLike, read_document, write_document
from myogauge._core.inputs import note_inputs

from .armax import Orders
from .baseline import ArmaxBaseline
from .binomial import FEATURES
from .frames import DOUBTS, Frames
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
    note_inputs(path)
    with read_document(path, "fresh model", FORMAT_VERSION) as document:
        fields = document if "output_zero" in document else _from_version_1(document)
        stored, zero = fields["recipe"], fields["output_zero"]
        orders = Orders(*stored["orders"])
        recipe = Recipe.of(stored["task"], stored["preset"], orders, stored["mains_hz"])
        mean, deviation = fields["output_levels"]
        model = FreshModel(
            recipe,
            dict(fields["units"]),
            ArmaxBaseline.from_dict(fields["together"]),
            tuple(map(ArmaxBaseline.from_dict, fields["alone"])),
            np.array(fields["energies"], dtype=float),
            (float(mean), float(deviation)),
            None if zero is None else float(zero),
        )
        # Judging something shows up any array of the wrong size.
        count = recipe.frames_in(recipe.window_s)
        features = np.ones((count, len(model.muscles), len(FEATURES))) * model.energies[:, None]
        doubts = np.zeros((*features.shape[:2], len(DOUBTS)), bool)
        output = np.full(count, mean)
        model.judge(Frames(features, features[..., 1], doubts, output, np.ones(count, bool)), 0)
        return model


def _from_version_1(fields: dict[str, Any]) -> dict[str, Any]:
    """Its index did not follow the spectrum, and it took the sensor's zero on trust."""

    def baseline(old: dict[str, Any]) -> dict[str, Any]:
        power = 0.5 if old["uses_amplitude"] else 1.0
        return {**old, "power": power, "synergies": None, "fresh_spectrum": None}

    together, alone = baseline(fields["together"]), list(map(baseline, fields["alone"]))
    return {**fields, "together": together, "alone": alone, "output_zero": 0.0}
