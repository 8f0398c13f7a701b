"""The load on the disc during a recording."""

import math
from collections.abc import Iterator

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Reading, Recording

from .dynamics import RATE_HZ
from .envelopes import MARGIN_S, rms_envelope
from .limits import NIOSH_LIMIT_N
from .model import TrunkModel
from .prediction import check_units, load_of
from .trials import Series, emg_channels

_STEPS = 25
_SETTLING_TIME_CONSTANTS = 8


class LiveTrunk:
    """Pass it to ``record``. Four times a second it gives a reading named "trunk": the instant of
    greatest compression since the last one.

    Args:
        model: One that was calibrated on raw EMG.
        upper_mass_kg: The upper body with what it carries, in kg.

    Raises:
        InputError: The model takes envelopes, or the mass is negative.

    Example:
        >>> monitor = myogauge.LiveTrunk(myogauge.load_trunk_model("back.json"), upper_mass_kg=40)
    """

    def __init__(self, model: TrunkModel, upper_mass_kg: float = 0.0) -> None:
        if not isinstance(model, TrunkModel):
            raise InputError("`model` is no TrunkModel. Open its file with `load_trunk_model`.")
        if model.maximal_levels is None:
            raise InputError("This model takes envelopes. For live use, calibrate one on raw EMG.")
        if not 0 <= upper_mass_kg < math.inf:
            raise InputError(f"The upper body's mass is {upper_mass_kg:g} kg. Give 0 or more.")
        self._model, self._upper_mass_kg = model, upper_mass_kg
        settling_s = _SETTLING_TIME_CONSTANTS * model.dynamics.time_constants_s[0]
        self._lead = round(settling_s * RATE_HZ) + model.dynamics.delay_steps

    def begin(self, live: Recording) -> None:
        self._envelopes = np.empty((0, len(self._model.muscles)))
        self._done = 0
        self._emg = emg_channels(live, self._model.names, self._model.mapping, "The wearable")
        check_units(self._model, self._emg)

    def update(self, live: Recording) -> Iterator[Reading]:
        while self._done + _STEPS <= (self._emg[0].duration_s - MARGIN_S) * RATE_HZ:
            first, self._done = self._done, self._done + _STEPS
            levels = np.column_stack([rms_envelope(c, first, self._done) for c in self._emg])
            latest = levels / np.array(self._model.maximal_levels)
            self._envelopes = np.vstack([self._envelopes[-self._lead - 1 :], latest])
            if np.isfinite(latest).all():
                yield self._reading(first)

    def _reading(self, first: int) -> Reading:
        unknown = np.full((len(self._envelopes), 3), np.nan)
        load = load_of(self._model, Series(self._envelopes, unknown, unknown), self._upper_mass_kg)
        peak = int(np.argmax(load.compression_n[-_STEPS:]))
        k = peak - _STEPS
        values = {
            "compression_n": float(load.compression_n[k]),
            "shear_n": float(load.shear_n[k]),
            "co_contraction": float(load.co_contraction[k]),
            **{f"{name}_nm": float(moment[k]) for name, moment in load.moments_nm.items()},
            "flags": ["over the limit"] if load.compression_n[k] > NIOSH_LIMIT_N else [],
        }
        return Reading("trunk", (first + peak) / RATE_HZ, values)
