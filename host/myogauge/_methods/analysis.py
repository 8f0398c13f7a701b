"""The wearable's signal chain, run on the host over a whole recording."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Recording
from myogauge._core.results import Analysis
from myogauge._methods import slow_rates
from myogauge._methods.chain_input import SLOWEST_RATE_HZ, prepare
from myogauge._methods.heart_rate import with_heart_rate
from myogauge._methods.lead_off import lead_off_runs
from myogauge._methods.result_builder import ResultBuilder
from myogauge_shared.arrays import floats, runtime_name
from myogauge_shared.chain import Chain
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import RepetitionSummary, SetSummary, WindowSummary

Progress = Callable[[float], None]

_BLOCK_FRAMES = 1024
_SHORTEST_S = 1.1


def analyze(
    recording: Recording, settings: Settings | None = None, progress: Progress | None = None
) -> Analysis:
    """The source that runs on the wearable, so the results are the wearable's."""
    settings = settings or Settings()
    slow = slow_rates.slow_channels(recording)
    used = slow_rates.settings_for(recording, settings) if slow else settings
    run = ChainRun(recording, used, slow_rates.SLOWEST_COUNTED_HZ)
    emg = run.emg
    results = ResultBuilder(used, emg.rate_hz, emg.inputs)
    for summary in run.summaries(progress):
        results.add(summary)
    results.sets.add_readings(run.last_sets)
    warnings = recording.warnings + emg.warnings
    if slow:
        warnings += (slow_rates.warning_about(slow, settings),)
    analysis = results.build(
        runtime_name(), emg.sample_count, run.lost_samples, recording.markers, warnings
    )
    analysis = with_heart_rate(analysis, recording)
    return slow_rates.without_spectra(analysis, slow) if slow else analysis


class ChainRun:
    """One pass of the chain over a recording. ``last_sets`` are those that ended with it."""

    def __init__(
        self, recording: Recording, settings: Settings, slowest_hz: float = SLOWEST_RATE_HZ
    ) -> None:
        emg = self.emg = prepare(recording, settings, slowest_hz=slowest_hz)
        if emg.sample_count < _SHORTEST_S * emg.rate_hz:
            raise InputError(
                f"The EMG lasts {emg.sample_count / emg.rate_hz:.2f} s, less than one window. "
                f"Use a recording of at least {_SHORTEST_S} s, or give --fs if the rate is wrong."
            )
        forces = (channel for channel in recording.channels if channel.kind == "force")
        self.force = next((RecordedForce(channel, emg.rate_hz) for channel in forces), None)
        self.lost_samples = 0
        self._channels = recording.emg
        self.last_sets: tuple[SetSummary, ...] = ()
        self._chain = Chain(settings, emg.rate_hz, emg.inputs, self.force)

    def summaries(
        self, progress: Progress | None = None
    ) -> Iterator[WindowSummary | RepetitionSummary]:
        emg, block_size = self.emg, _BLOCK_FRAMES * self._chain.frame_inputs
        for start in range(0, emg.sample_count, block_size):
            blocks = floats([source[start : start + block_size] for source in emg.sources])
            self.lost_samples += int(np.isnan(blocks).any(axis=0).sum())
            block, size = range(start, start + blocks.shape[1]), self._chain.frame_inputs
            for part, lead_off in lead_off_runs(self._channels, emg.rate_hz, size, block):
                yield from filter(None, self._chain.feed(list(blocks[:, part]), lead_off))
            if progress:
                progress(min((start + block_size) / emg.sample_count, 1.0))
        yield from filter(None, self._chain.finish())
        self.last_sets = self._chain.last_sets()


class RecordedForce:
    """A force channel at any rate, addressed by the EMG's sample index."""

    def __init__(self, channel: Channel, emg_rate_hz: float) -> None:
        self.input = Input(channel.name, channel.unit or "unknown", kind="force")
        self._source = channel.source
        self._step = channel.fs_hz / emg_rate_hz

    def mean(self, start_index: int, stop_index: int) -> float:
        first = round(start_index * self._step)
        values = self._source[first : max(round(stop_index * self._step), first + 1)]
        values = values[np.isfinite(values)]
        return float(values.mean()) if len(values) else math.nan
