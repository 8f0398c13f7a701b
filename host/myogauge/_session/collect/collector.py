"""Where a wearable's events go: into the results, into the log, and only then acknowledged."""

import time
from collections import deque
from collections.abc import Iterable, Sequence

from myogauge._core.errors import DeviceError
from myogauge._core.recording import Marker
from myogauge._core.results import Analysis
from myogauge._io.log import Header, LogWriter, Totals
from myogauge._io.log.results import wearable_analysis
from myogauge._methods.result_builder import ResultBuilder
from myogauge._wearable.device import Event, Samples
from myogauge_shared.protocol.numbered import Ended, Mark
from myogauge_shared.summaries import RepetitionSummary, WindowSummary

from .controls import Update
from .monitors import LiveSignals, Monitor
from .sources import Device

_COMMIT_EVERY_S = 0.25


class Collector:
    """Gathers a started recording. ``planned_markers`` are those of a file that is being played.

    Attributes:
        stored_s: How much of the recording has been committed.
    """

    def __init__(
        self,
        wearable: Device,
        header: Header,
        log: LogWriter | None,
        planned_markers: Iterable[Marker] = (),
        monitors: Sequence[Monitor] = (),
    ) -> None:
        self.stored_s = 0.0
        self._wearable = wearable
        self._header = header
        self._log = log
        self._results = ResultBuilder(header.settings, header.rate_hz, header.inputs)
        self._planned_markers = deque(planned_markers)
        self._markers: list[Marker] = []
        self._last_number = 0
        self._commit_due_s = 0.0
        self._has_begun = False
        self._live = LiveSignals(header)
        self._monitors = monitors
        for monitor in monitors:
            monitor.begin(self._live.recording)

    def poll(self) -> Update:
        """Take what has arrived, and commit if it is time."""
        results, wearable = self._results, self._wearable
        known_reps, known_markers = len(results.reps), len(self._markers)
        known_windows = {name: len(windows) for name, windows in results.windows.items()}
        known_readings = len(results.readings)
        for event in wearable.poll():
            self._take(event)
        t_s = wearable.sample_count / self._header.rate_hz
        while self._planned_markers and self._planned_markers[0].t_s <= t_s:
            marker = self._planned_markers.popleft()
            self._add_marker(round(marker.t_s * self._header.rate_hz), marker.text)
        if time.monotonic() >= self._commit_due_s:
            self.commit()
        return Update(
            t_s,
            wearable.lost_samples,
            tuple(results.reps[known_reps:]),
            {name: tuple(results.windows[name][known:]) for name, known in known_windows.items()},
            tuple(self._markers[known_markers:]),
            wearable.is_connected,
            wearable.battery_percent,
            tuple(results.readings[known_readings:]),
            self._live.recording if self._header.keeps_raw else None,
            results.sets.latest(),
            wearable.warnings,
        )

    def commit(self, ended_cleanly: bool = False) -> None:
        totals = self._totals(ended_cleanly)
        if not totals.sample_count:
            return
        self._commit_due_s = time.monotonic() + _COMMIT_EVERY_S
        if self._log:
            if not self._has_begun:
                self._log.create(self._header)
                self._has_begun = True
            if ended_cleanly:
                self._log.finish(totals)
            elif not self._log.commit(totals):
                return
        self.stored_s = totals.sample_count / self._header.rate_hz
        self._wearable.acknowledge(self._last_number)

    def finish(self) -> Analysis:
        if not self._wearable.sample_count:
            raise DeviceError("The recording ended before its first sample, so nothing was saved.")
        self.commit(ended_cleanly=True)
        markers = sorted(self._markers, key=lambda marker: marker.t_s)
        return wearable_analysis(self._header, self._totals(True), self._results, markers)

    def _take(self, event: Event) -> None:
        if isinstance(event, Samples):
            if self._log:
                self._store_samples(event, self._log)
            self._live.add(event)
            self._run_monitors()
            return
        message = event.message
        if isinstance(message, Mark):
            self._add_marker(message.sample_index, message.text)
        elif isinstance(message, WindowSummary | RepetitionSummary):
            self._results.add(message)
            if self._log:
                self._log.add_summary(message)
        elif isinstance(message, Ended):
            self._results.sets.add_readings(message.sets)
            if self._log:
                self._log.add_sets(message.sets)
        self._last_number = event.number

    def _run_monitors(self) -> None:
        for monitor in self._monitors:
            for reading in monitor.update(self._live.recording):
                self._results.readings.append(reading)
                if self._log:
                    self._log.add_reading(reading)

    def _store_samples(self, samples: Samples, log: LogWriter) -> None:
        header, first_index = self._header, samples.first_index
        first_sample = round(first_index / (header.compact_step or 1))
        log.add_raw(first_sample, samples.counts, samples.lead_off)
        if header.sensors:
            first_reading = round(first_index / header.sensor_step)
            log.add_raw(first_reading, samples.sensor_counts, first_channel=len(header.inputs))

    def _add_marker(self, sample_index: int, text: str) -> None:
        self._markers.append(Marker(sample_index / self._header.rate_hz, text))
        if self._log:
            self._log.add_marker(sample_index, text)

    def _totals(self, ended_cleanly: bool) -> Totals:
        wearable = self._wearable
        return Totals(
            wearable.sample_count,
            wearable.lost_samples,
            wearable.measured_rate_hz,
            ended_cleanly,
            wearable.warnings,
        )
