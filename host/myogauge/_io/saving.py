"""One way to keep whatever was fitted."""

from myogauge._core.files import PathLike
from myogauge._methods.forecasting.files import Model, save_fitted
from myogauge._methods.fsi.files import save_fresh_model
from myogauge._methods.fsi.fresh import FreshModel
from myogauge._methods.trunk.model import TrunkModel, save_trunk_model
from myogauge_shared.forecasts import Profile


def save(
    fitted: Model | Profile | FreshModel | TrunkModel, path: PathLike, overwrite: bool = False
) -> None:
    """Write a model or a profile as a versioned JSON file, for its ``load_`` function.

    Args:
        fitted: A forecast model, a ``Profile``, a ``FreshModel`` or a ``TrunkModel``.
        path: The file to write.
        overwrite: Whether to replace a file.

    Raises:
        OutputError: The path is taken, or cannot be written.

    Example:
        >>> myogauge.save(myogauge.load_model("biceps-curl"), "curl.json")
    """
    if isinstance(fitted, FreshModel):
        save_fresh_model(fitted, path, overwrite)
    elif isinstance(fitted, TrunkModel):
        save_trunk_model(fitted, path, overwrite)
    else:
        save_fitted(fitted, path, overwrite)
