"""The wearable's signal chain, fed on the host with samples at an amplifier's own rate."""

import math
from collections.abc import Iterable

import numpy as np

from myogauge._core.recording import Channel, Floats, Recording
from myogauge._methods import slow_rates
from myogauge._methods.chain_input import SLOWEST_RATE_HZ, band_warnings, nearest_chain_rate
from myogauge_shared.arrays import floats
from myogauge_shared.chain import Chain
from myogauge_shared.chain.layout import BLOCK_FRAMES
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import ChannelReading, RepetitionSummary, SetSummary, WindowSummary

from .rails import RailWatch
from .resampler import Resampler

Summary = WindowSummary | RepetitionSummary

_FORCE_KEPT_S = 10


class LiveChain:
    """Takes blocks with a row for each input, and then for each sensor.

    Attributes:
        rate_hz: The chain's own rate, by which summaries count samples.
        warnings: What the amplifier's rate rules out.
        is_fed_envelopes: Set it to withhold all that rests on a spectrum.
    """

    def __init__(
        self, settings: Settings, fs_hz: float, inputs: list[Input], sensors: list[Input]
    ) -> None:
        self.rate_hz = nearest_chain_rate(fs_hz)
        self.is_fed_envelopes = False
        self._is_slow = fs_hz < SLOWEST_RATE_HZ
        emg = Recording(tuple(Channel(i.name, "emg", None, fs_hz, np.empty(0)) for i in inputs))
        self.warnings = band_warnings(emg.channels, settings.band_hz[1])
        if self._is_slow:
            self.warnings.append(slow_rates.warning_about(slow_rates.slow_channels(emg), settings))
            settings = slow_rates.settings_for(emg, settings)
        self._input_count = len(inputs)
        forces = (k for k, sensor in enumerate(sensors) if sensor.kind == "force")
        self._force = next(
            (_Force(sensors[k], len(inputs) + k, self.rate_hz) for k in forces), None
        )
        self._rails = RailWatch(inputs, fs_hz)
        self._chain = Chain(settings, self.rate_hz, self._rails.inputs, self._force)
        self._resampler = Resampler(fs_hz, self.rate_hz, len(inputs) + len(sensors))
        self._waiting = np.empty((len(inputs), 0))

    def feed(self, block: Floats, is_last: bool = False) -> tuple[Floats, list[Summary]]:
        """Returns the block at the chain's rate, and the summaries that it completes."""
        self._rails.add(block[: self._input_count])
        block = self._resampler.feed(block, is_last)
        if self._force:
            self._force.add(block)
        self._waiting = np.hstack([self._waiting, block[: self._input_count]])
        # Each call of the chain has its price, so it gets as much at a time as on the wearable.
        size, length = BLOCK_FRAMES * self._chain.frame_inputs, self._waiting.shape[1]
        due, self._waiting = np.hsplit(
            self._waiting, [length if is_last else length // size * size]
        )
        summaries: list[Summary] = []
        if due.size:
            self._rails.move()
            summaries += filter(None, self._chain.feed(list(floats(due))))
        if is_last:
            summaries += filter(None, self._chain.finish())
        for summary in () if self._has_spectra else summaries:
            _remove_spectra(summary)
        return block, summaries

    def last_sets(self) -> tuple[SetSummary, ...]:
        sets = self._chain.last_sets()
        if not self._has_spectra:
            _remove_readings(sets)
        return sets

    @property
    def _has_spectra(self) -> bool:
        return not (self._is_slow or self.is_fed_envelopes)


class _Force:
    """The latest seconds of a force, addressed by the chain's sample index."""

    def __init__(self, sensor: Input, row: int, rate_hz: float) -> None:
        self.input = sensor
        self._row = row
        self._kept = round(_FORCE_KEPT_S * rate_hz)
        self._values = np.empty(0)
        self._count = 0

    def add(self, block: Floats) -> None:
        self._values = np.r_[self._values[-self._kept :], block[self._row]]
        self._count += block.shape[1]

    def mean(self, start_index: int, stop_index: int) -> float:
        first = self._count - len(self._values)
        values = self._values[max(start_index - first, 0) : max(stop_index - first, 0)]
        values = values[np.isfinite(values)]
        return float(values.mean()) if len(values) else math.nan


def _remove_spectra(summary: Summary) -> None:
    if isinstance(summary, RepetitionSummary):
        for repetition in summary.channels:
            repetition.poles = repetition.mf_hz = repetition.dimitrov = None
        summary.reps_left = None
        return
    for window in summary.channels:
        window.mf_hz = window.fatigue = window.mf_drop = window.quadrant = None
    summary.time_left = None
    _remove_readings(summary.sets or ())


def _remove_readings(sets: Iterable[SetSummary]) -> None:
    for each in sets:
        each.channels = [ChannelReading() for _ in each.channels]
