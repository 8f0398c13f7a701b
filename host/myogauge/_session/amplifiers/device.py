"""An amplifier that gives the collector the same events as a wearable."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats
from myogauge._io.readers.options import Options
from myogauge._methods import slow_rates
from myogauge._wearable.device import Delivery, Event, Samples
from myogauge_shared.arrays import runtime_name
from myogauge_shared.protocol.numbered import Ended, Mark
from myogauge_shared.protocol.reports import Identity, Plan, Status
from myogauge_shared.settings import Settings

from .backlog import Backlog
from .channels import choose
from .envelopes import EnvelopeWatch
from .live_chain import LiveChain, Summary
from .stream import Stream

_FIRST_LOOK_S = 1.0
_LONGEST_BLOCK_S = 0.25
_RATE_KNOWN_AFTER_S = 3.0
_FASTEST_HZ = 50_000


class LiveAmplifier:
    """Stands in for a ``Wearable`` in a recording. It has no firmware version.

    Samples are given at the amplifier's own rate, or at the chain's if that is lower, and lost
    ones are counted at that rate. Every index is at the chain's.

    Raises:
        DeviceError: From ``poll``, if the amplifier stalls or is gone, once all that it sent has
            been given.
    """

    battery_percent = None
    identity: Identity
    plan: Plan

    def __init__(self, address: str, stream: Stream, options: Options) -> None:
        self.stream = stream
        self.sample_count = self.lost_samples = self.chosen_count = 0
        self.ended = False
        self._address, self._options = address, options
        self._backlog = Backlog(address, stream)
        self._skipped = self._given = self._number = 0
        self._marks: list[Mark] = []
        self._is_stopping = self._has_finished = False

    @property
    def is_connected(self) -> bool:
        return not self._backlog.has_paused

    @property
    def measured_rate_hz(self) -> float | None:
        """What the chain's rate really is, by the amplifier's stamps or this computer's clock."""
        meter = self.stream.meter
        rate_hz = meter.rate_hz() if meter.span_s >= _RATE_KNOWN_AFTER_S else None
        return rate_hz and rate_hz * self._stretch

    @property
    def warnings(self) -> tuple[str, ...]:
        envelopes = [self._envelopes.message] if self._envelopes.found else []
        return (*self.stream.warnings, *envelopes)

    def start(
        self,
        settings: Settings,
        raw: bool = True,
        channels: Sequence[str] | None = None,
        **_: object,
    ) -> None:
        """Listen for a moment, and choose the channels. A wearable's other options are ignored."""
        self._check_rate()
        self._wants_raw = raw
        options = self._options if channels is None else replace(self._options, emg=tuple(channels))
        self._prepare(settings, options, self._backlog.first(_FIRST_LOOK_S))

    def begin_now(self) -> None:
        """Leave out what came while connecting, so that a countdown is seen from its start."""
        self._skipped = len(self._backlog.take(math.inf))

    def poll(self) -> list[Event]:
        backlog = self._backlog
        if self._has_finished and backlog.failure:
            raise backlog.failure
        if self._is_stopping:
            backlog.end()
        elif backlog.length_s < _LONGEST_BLOCK_S:
            backlog.wait_for_more()
        rows = backlog.take(_LONGEST_BLOCK_S)
        is_last = self._is_stopping or backlog.is_spent
        events = self._analyse(rows, is_last)
        if is_last:
            status = Status(self.sample_count, 0, self.lost_samples, 0)
            events.append(self._delivery(Ended(status, sets=self._chain.last_sets())))
            self._has_finished, self.ended = True, self._is_stopping or not backlog.failure
        return events

    def acknowledge(self, number: int) -> None:
        """Nothing is kept for sending again."""

    def mark(self, text: str) -> None:
        self._marks.append(Mark(self.sample_count, text))

    def stop(self) -> None:
        self._is_stopping = True

    def _check_rate(self) -> None:
        rate_hz = self.stream.rate_hz
        if rate_hz < slow_rates.SLOWEST_COUNTED_HZ:
            raise InputError(
                f"'{self._address}' sends {rate_hz:g} samples a second, a rate too low for EMG. "
                "Counts and amplitude take 200 Hz, and fatigue 500 Hz or better 1000. "
                + self.stream.rate_remedy
            )
        if rate_hz > _FASTEST_HZ:
            raise InputError(
                f"'{self._address}' sends {rate_hz:,.0f} samples a second. "
                f"Set it to {_FASTEST_HZ:,} or fewer, or give --fs if this rate is wrong."
            )

    def _prepare(self, settings: Settings, options: Options, first_rows: Floats) -> None:
        fs_hz = self.stream.rate_hz
        chosen = self._chosen = choose(self.stream, first_rows, options)
        self._envelopes = EnvelopeWatch(chosen.inputs, fs_hz, chosen.in_units(first_rows))
        if self._envelopes.leaves_no_emg:
            raise InputError(self._envelopes.message)
        chain = self._chain = LiveChain(settings, fs_hz, chosen.inputs, chosen.sensors)
        self.stream.warn(*chosen.warnings, *chain.warnings)
        self._stretch = chain.rate_hz / fs_hz
        step = max(self._stretch, 1.0)
        self.identity = Identity(runtime_name(), "", self._address, chain.rate_hz, chosen.inputs)
        self.plan = Plan(chosen.inputs, chosen.sensors, step, None)
        self.chosen_count = len(chosen.inputs)

    def _analyse(self, rows: Floats, is_last: bool) -> list[Event]:
        block, count = self._chosen.in_units(rows), self.chosen_count
        self._envelopes.add(block, is_last)
        self._chain.is_fed_envelopes = self._envelopes.leaves_no_emg
        resampled, summaries = self._chain.feed(block, is_last)
        kept, step = block if self._stretch >= 1 else resampled, self.plan.sensor_step
        events: list[Event] = []
        if kept.size and self._wants_raw:
            events.append(Samples(round(self._given * step), kept[:count], 0, kept[count:]))
        self._given += kept.shape[1]
        self.sample_count = math.floor(self._given * step)
        self.lost_samples += int(np.isnan(kept[:count]).any(axis=0).sum())
        return events + [self._delivery(message) for message in (*self._new_marks(), *summaries)]

    def _new_marks(self) -> list[Mark]:
        """A marker waits for its sample."""
        marks, self._marks, markers = self._marks, [], self.stream.markers
        while markers:
            index = round(max(markers[0][0] - self._skipped, 0) * self._stretch)
            if index > self.sample_count:
                break
            marks.append(Mark(index, markers.pop(0)[1]))
        return marks

    def _delivery(self, message: Summary | Mark | Ended) -> Delivery:
        self._number += 1
        return Delivery(self._number, message, b"")
