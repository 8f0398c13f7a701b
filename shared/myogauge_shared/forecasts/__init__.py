"""Models and profiles: fitted on the host, evaluated here. Loaded only if a recording has one."""

from .fitted import Fitted
from .holds import HoldModel
from .profile import Calibration, Profile
from .reps import PolesModel, RepsModel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Model: TypeAlias = RepsModel | PolesModel | HoldModel

__all__ = ["Calibration", "Fitted", "HoldModel", "PolesModel", "Profile", "RepsModel"]


def model_from_dict(fields: "dict[str, Any]") -> "Model":
    for kind in (RepsModel, PolesModel, HoldModel):
        if fields["kind"] == kind.KIND:
            return kind.from_dict(fields)
    raise ValueError(f"a model of the unknown kind '{fields['kind']}'")
