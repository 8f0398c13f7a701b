"""The public classes that the wearable uses too."""

from myogauge_shared.forecasts import HoldModel, PolesModel, Profile, RepsModel
from myogauge_shared.settings import Settings

__all__ = ["HoldModel", "PolesModel", "Profile", "RepsModel", "Settings"]
