"""A fresh model as a file."""

from dataclasses import asdict
from typing import Any

import numpy as np

from myogauge._core.files import PathLike, read_document, write_document

from .armax import Orders
from .baseline import ArmaxBaseline
from .binomial import FEATURES
from .frames import Frames
from .fresh import FreshModel
from .recipe import Recipe

FORMAT_VERSION = 1


def save_fresh_model(model: FreshModel, path: PathLike, overwrite: bool = False) -> None:
    fields: dict[str, Any] = {
        "recipe": asdict(model.recipe),
        "units": dict(model.units),
        "together": model.together.to_dict(),
        "alone": [baseline.to_dict() for baseline in model.alone],
        "energies": model.energies.tolist(),
        "output_levels": model.output_levels,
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
    with read_document(path, "fresh model", FORMAT_VERSION) as fields:
        stored = fields["recipe"]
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
        )
        # Judging something shows up any array of the wrong size.
        count = recipe.frames_in(recipe.window_s)
        features = np.ones((count, len(model.muscles), len(FEATURES))) * model.energies[:, None]
        model.judge(Frames(features, np.full(count, mean), np.ones(count, bool)), 0)
        return model
