"""The load on the disc during a recording."""

from collections.abc import Iterator

import numpy as np

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.recording import Reading, Recording
from myogauge._methods.quality import QualityPass

from .dynamics import RATE_HZ
from .envelopes import MARGIN_S
from .limits import check_mass, verdict_of
from .model import TrunkModel
from .prediction import TrunkLoad, check_units, load_of
from .screening import screen
from .trials import Series, emg_channels

_STEPS = 25
_SETTLING_TIME_CONSTANTS = 8
_VERDICT_FLAGS = {"over": ["over the limit"], "undecided": ["undecided"], "under": []}


class LiveTrunk:
    """Pass it to ``record``. For each quarter of a second it gives a reading named "trunk": the
    instant of greatest compression, its "verdict", and any doubtful channels among its "flags".
    Readings wait for the signal's quality to be known, which takes up to half a second.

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
        check_mass(upper_mass_kg, "upper body")
        self._model, self._upper_mass_kg = model, upper_mass_kg
        settling_s = _SETTLING_TIME_CONSTANTS * model.dynamics.time_constants_s[0]
        self._lead = round(settling_s * RATE_HZ) + model.dynamics.delay_steps

    def begin(self, live: Recording) -> None:
        self._done = 0
        self._emg = emg_channels(live, self._model.names, self._model.mapping, "The recording")
        check_units(self._model, self._emg)
        self._quality = QualityPass(self._emg)

    def update(self, live: Recording) -> Iterator[Reading]:
        quality, model = self._quality.update(), self._model
        known_s = min(self._quality.judged_s, self._emg[0].duration_s - MARGIN_S)
        starts = range(self._done, int(known_s * RATE_HZ) - _STEPS + 1, _STEPS)
        if not starts:
            return
        self._done = starts[-1] + _STEPS
        steps = range(max(starts[0] - self._lead, 0), self._done)
        screening = screen(self._emg, model.muscles, model.maximal_levels, quality, steps)
        unknown = np.full((len(steps), 3), np.nan)
        series = Series(screening.envelopes, unknown, unknown, screening)
        load = load_of(model, series, self._upper_mass_kg)
        for start in starts:
            span = slice(start - steps.start, start - steps.start + _STEPS)
            if np.isfinite(load.compression_n[span]).any():
                yield _reading(load, span, steps.start)


def _reading(load: TrunkLoad, span: slice, first_step: int) -> Reading:
    peak = span.start + int(np.nanargmax(load.compression_n[span]))
    ends = load.compression_range_n or (load.compression_n, load.compression_n)
    verdict = verdict_of(*(np.nanmax(end[span]) for end in ends))
    # A doubt that has just ended is still in the muscle's lag.
    end_s = (first_step + span.stop) / RATE_HZ
    named = (f"{d.channel}: {wording.FLAGS[d.flag]}" for d in load.doubts if d.start_s < end_s)
    doubts = list(dict.fromkeys(named))
    values = {
        "compression_n": float(load.compression_n[peak]),
        "shear_n": float(load.shear_n[peak]),
        "co_contraction": float(load.co_contraction[peak]),
        **{f"{name}_nm": float(moment[peak]) for name, moment in load.moments_nm.items()},
        "verdict": verdict,
        "doubtful": doubts,
        "flags": [*_VERDICT_FLAGS[verdict], *doubts],
    }
    return Reading("trunk", (first_step + peak) / RATE_HZ, values)
