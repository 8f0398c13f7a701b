"""Models and profiles: fitted on the host, evaluated here. Loaded only if a recording has one."""

import sys

TYPE_CHECKING = False
# The wearable imports only the module that it needs.
if TYPE_CHECKING or sys.implementation.name != "micropython":
    from .fitted import Fitted
    from .holds import HoldModel
    from .profile import Calibration, Profile
    from .reps import PolesModel, RepsModel

if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Model: TypeAlias = RepsModel | PolesModel | HoldModel

__all__ = ["Calibration", "Fitted", "HoldModel", "PolesModel", "Profile", "RepsModel"]


def model_from_dict(fields: "dict[str, Any]") -> "Model":
    if fields["kind"] == "hold":
        from .holds import HoldModel

        return HoldModel.from_dict(fields)
    from .reps import PolesModel, RepsModel

    for kind in (RepsModel, PolesModel):
        if fields["kind"] == kind.KIND:
            return kind.from_dict(fields)
    raise ValueError(f"a model of the unknown kind '{fields['kind']}'")
