"""One way to keep whatever was fitted."""

from myogauge_shared.forecasts import Profile

from ._files import PathLike
from ._forecasting.files import Model, save_fitted
from ._fsi.files import save_fresh_model
from ._fsi.fresh import FreshModel
from ._trunk.model import TrunkModel, save_trunk_model


def save(
    fitted: Model | Profile | FreshModel | TrunkModel, path: PathLike, overwrite: bool = False
) -> None:
    """Write a model or a profile as a versioned JSON file, for its ``load_`` function."""
    if isinstance(fitted, FreshModel):
        save_fresh_model(fitted, path, overwrite)
    elif isinstance(fitted, TrunkModel):
        save_trunk_model(fitted, path, overwrite)
    else:
        save_fitted(fitted, path, overwrite)
