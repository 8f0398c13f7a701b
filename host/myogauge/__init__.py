"""Myogauge: muscle fatigue from surface EMG.

The names listed here are the public API. Every other module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from myogauge_shared import VERSION as __version__  # noqa: N811

if TYPE_CHECKING:
    from myogauge_shared.forecasts import HoldModel as HoldModel
    from myogauge_shared.forecasts import PolesModel as PolesModel
    from myogauge_shared.forecasts import Profile as Profile
    from myogauge_shared.forecasts import RepsModel as RepsModel
    from myogauge_shared.settings import Settings as Settings

    from ._analysis import analyze as analyze
    from ._collect import Bluetooth as Bluetooth
    from ._collect import Controls as Controls
    from ._collect import Simulated as Simulated
    from ._collect import Update as Update
    from ._collect import Usb as Usb
    from ._collect import record as record
    from ._errors import DeviceError as DeviceError
    from ._errors import InputError as InputError
    from ._errors import MyogaugeError as MyogaugeError
    from ._errors import OutputError as OutputError
    from ._export import export as export
    from ._export.lsl import LslOutlet as LslOutlet
    from ._export.tables import write_csv as write_csv
    from ._forecasting.calibration import calibrate as calibrate
    from ._forecasting.calibration import check_electrodes as check_electrodes
    from ._forecasting.endurance import check_band as check_band
    from ._forecasting.endurance import cycles as cycles
    from ._forecasting.endurance import endurance_time_s as endurance_time_s
    from ._forecasting.files import load_model as load_model
    from ._forecasting.files import load_profile as load_profile
    from ._forecasting.files import save as save
    from ._forecasting.holds import fit_hold as fit_hold
    from ._forecasting.reps import fit_reps as fit_reps
    from ._forecasting.strength import estimate_strength as estimate_strength
    from ._forecasting.trials import Trial as Trial
    from ._fsi.analysis import Fsi as Fsi
    from ._fsi.analysis import fsi as fsi
    from ._fsi.comparison import compare as compare
    from ._fsi.fresh import FreshModel as FreshModel
    from ._fsi.live import LiveFsi as LiveFsi
    from ._readers import read as read
    from ._recording import Channel as Channel
    from ._recording import Marker as Marker
    from ._recording import Reading as Reading
    from ._recording import Recording as Recording
    from ._report import report as report
    from ._results import Analysis as Analysis
    from ._results import Forecast as Forecast
    from ._results import Repetition as Repetition
    from ._results import RepetitionChannel as RepetitionChannel
    from ._results import Window as Window
    from ._trunk.calibration import calibrate_trunk as calibrate_trunk
    from ._trunk.geometry import load_geometry as load_geometry
    from ._trunk.live import LiveTrunk as LiveTrunk
    from ._trunk.model import TrunkModel as TrunkModel
    from ._trunk.plates import Stance as Stance
    from ._trunk.prediction import TrunkLoad as TrunkLoad
    from ._trunk.prediction import predict_trunk as predict_trunk
    from ._trunk.trials import TrunkTrial as TrunkTrial

# Each name loads on first use, so that the command line starts without scipy.
_NAMES_BY_MODULE = {
    "myogauge_shared.settings": ["Settings"],
    "._analysis": ["analyze"],
    "._collect": ["Bluetooth", "Controls", "Simulated", "Update", "Usb", "record"],
    "._errors": ["DeviceError", "InputError", "MyogaugeError", "OutputError"],
    "._readers": ["read"],
    "._recording": ["Reading", "Channel", "Marker", "Recording"],
    "._results": ["Forecast", "Analysis", "Repetition", "RepetitionChannel", "Window"],
    "myogauge_shared.forecasts": ["HoldModel", "PolesModel", "Profile", "RepsModel"],
    "._forecasting.calibration": ["calibrate", "check_electrodes"],
    "._forecasting.endurance": ["check_band", "cycles", "endurance_time_s"],
    "._forecasting.files": ["load_model", "load_profile", "save"],
    "._forecasting.holds": ["fit_hold"],
    "._forecasting.reps": ["fit_reps"],
    "._forecasting.strength": ["estimate_strength"],
    "._forecasting.trials": ["Trial"],
    "._fsi.analysis": ["Fsi", "fsi"],
    "._fsi.comparison": ["compare"],
    "._fsi.fresh": ["FreshModel"],
    "._fsi.live": ["LiveFsi"],
    "._trunk.calibration": ["calibrate_trunk"],
    "._trunk.geometry": ["load_geometry"],
    "._trunk.live": ["LiveTrunk"],
    "._trunk.model": ["TrunkModel"],
    "._trunk.plates": ["Stance"],
    "._trunk.prediction": ["TrunkLoad", "predict_trunk"],
    "._trunk.trials": ["TrunkTrial"],
    "._report": ["report"],
    "._export": ["export"],
    "._export.lsl": ["LslOutlet"],
    "._export.tables": ["write_csv"],
}
__all__ = ["__version__"]
__all__ += [name for names in _NAMES_BY_MODULE.values() for name in names]


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(module, __name__), name)
    raise AttributeError(f"module 'myogauge' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted(__all__)
