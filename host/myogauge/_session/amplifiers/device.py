"""An amplifier that gives the collector the same events as a wearable."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from myogauge._core.errors import DeviceError, InputError
from myogauge._core.recording import Floats
from myogauge._io.readers.options import Options
from myogauge._methods import slow_rates
from myogauge._wearable.device import Delivery, Event, Samples
from myogauge_shared.arrays import runtime_name
from myogauge_shared.protocol.numbered import Ended, Mark
from myogauge_shared.protocol.reports import Identity, Plan, Status
from myogauge_shared.settings import Settings

from . import channels
from .live_chain import LiveChain, Summary
from .stream import POLL_S, STALLED_AFTER_S, Stream, listen

_FIRST_LOOK_S = 1.0
# At rest, an envelope can pass for a quiet raw signal. By now the muscle has worked.
_SECOND_LOOK_S = 20.0
_LONGEST_BLOCK_S = 0.25
_PAUSE_S = 1.0
_RATE_KNOWN_AFTER_S = 3.0
_FASTEST_HZ = 50_000


class LiveAmplifier:
    """Stands in for a ``Wearable`` in a recording. It has no firmware version.

    Samples are given at the amplifier's own rate, or at the chain's if that is lower.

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
        self._backlog = np.empty((0, len(stream.columns)))
        self._taken = self._given = self._number = 0
        self._marks: list[Mark] = []
        self._warnings: list[str] = []
        self._is_stopping = self._has_paused = self._has_finished = False
        self._failure: DeviceError | None = None
        self._heard_at_s = time.monotonic()

    @property
    def is_connected(self) -> bool:
        return self.stream.is_finite or self._silence_s < _PAUSE_S

    @property
    def measured_rate_hz(self) -> float | None:
        """What the chain's rate really is, by the amplifier's stamps or this computer's clock."""
        meter = self.stream.meter
        rate_hz = meter.rate_hz() if meter.span_s >= _RATE_KNOWN_AFTER_S else None
        return rate_hz and rate_hz * self._stretch

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.stream.warnings + self._warnings))

    def start(
        self,
        settings: Settings,
        raw: bool = True,
        channels: Sequence[str] | None = None,
        **_: object,
    ) -> None:
        """Listen for a moment, and choose the channels. A wearable's other options are ignored."""
        self._check_rate()
        self._failure = listen(self._has_enough_to_judge, STALLED_AFTER_S)
        if not len(self._backlog):
            raise self._failure or self._stalled()
        self._wants_raw = raw
        self._prepare(
            settings, replace(self._options, emg=tuple(channels or self._options.emg or ()))
        )

    def poll(self) -> list[Event]:
        if self._has_finished and self._failure:
            raise self._failure
        most = round(_LONGEST_BLOCK_S * self.stream.rate_hz)
        if len(self._backlog) < most and not (self._failure or self._is_stopping):
            time.sleep(POLL_S)
            self._wait_for_more()
        rows, self._backlog = np.split(self._backlog, [most])
        is_over = self._failure or (self.stream.is_finite and self._silence_s > _PAUSE_S)
        is_last = self._is_stopping or bool(is_over and not len(self._backlog))
        events = self._analyse(rows, is_last)
        if is_last:
            status = Status(self.sample_count, 0, self.lost_samples, 0)
            events.append(self._delivery(Ended(status, sets=self._chain.last_sets())))
            self._has_finished, self.ended = True, self._is_stopping or not self._failure
        return events

    def acknowledge(self, number: int) -> None:
        """Nothing is kept for sending again."""

    def mark(self, text: str) -> None:
        self._marks.append(Mark(self.sample_count, text))

    def stop(self) -> None:
        self._is_stopping = True

    @property
    def _silence_s(self) -> float:
        return time.monotonic() - self._heard_at_s

    def _check_rate(self) -> None:
        rate_hz = self.stream.rate_hz
        if rate_hz < slow_rates.SLOWEST_COUNTED_HZ:
            raise InputError(
                f"'{self._address}' sends {rate_hz:g} samples a second, too few for EMG. Counts "
                "and amplitude take 200 Hz, and fatigue 500 Hz or better 1000. "
                + self.stream.rate_remedy
            )
        if rate_hz > _FASTEST_HZ:
            raise InputError(
                f"'{self._address}' sends {rate_hz:,.0f} samples a second. "
                f"Set it to {_FASTEST_HZ:,} or fewer, or give --fs if this rate is wrong."
            )

    def _prepare(self, settings: Settings, options: Options) -> None:
        fs_hz = self.stream.rate_hz
        chosen = self._chosen = channels.choose(self.stream, self._backlog, options)
        self._warnings += chosen.warnings
        self._opening: list[Floats] | None = []
        envelopes = channels.envelopes_among(chosen.inputs, self._in_units(self._backlog), fs_hz)
        if len(envelopes) == len(chosen.inputs):
            raise InputError(channels.about_envelopes(envelopes))
        chain = self._chain = LiveChain(settings, fs_hz, chosen.inputs, chosen.sensors)
        if not chain.has_spectra:
            rates_hz = {source.name: fs_hz for source in chosen.inputs}
            self._warnings.append(slow_rates.warning_about(rates_hz, settings))
        self._stretch = chain.rate_hz / fs_hz
        step = max(self._stretch, 1.0)
        self.identity = Identity(runtime_name(), "", self._address, chain.rate_hz, chosen.inputs)
        self.plan = Plan(chosen.inputs, chosen.sensors, step, step if step > 1 else None)
        self.chosen_count = len(chosen.inputs)

    def _has_enough_to_judge(self) -> bool:
        self._receive()
        return len(self._backlog) >= _FIRST_LOOK_S * self.stream.rate_hz

    def _receive(self) -> bool:
        rows = self.stream.read()
        if len(rows):
            self._backlog = np.vstack([self._backlog, rows])
            self._heard_at_s = time.monotonic()
        return bool(len(rows))

    def _wait_for_more(self) -> None:
        try:
            has_news = self._receive()
        except DeviceError as error:
            self._failure = error
            return
        if has_news and self._has_paused and not self.stream.counts_losses:
            self._warnings.append(
                "The amplifier paused, and it sends no counter or time stamp to show what was "
                "lost. Later times may be too early. Print micros() before each sample."
            )
        self._has_paused = self._silence_s > _PAUSE_S
        if self._silence_s > STALLED_AFTER_S:
            self._failure = self._stalled()

    def _stalled(self) -> DeviceError:
        return DeviceError(
            f"'{self._address}' has sent nothing for {STALLED_AFTER_S:g} s. {self.stream.remedy}"
        )

    def _in_units(self, rows: Floats) -> Floats:
        """A row for each chosen signal. What a log's 32 bits cannot hold is no sample."""
        block = rows[:, self._chosen.places].T
        is_sane = np.abs(block) < 1e15
        return np.where(is_sane, block, np.nan) * self._chosen.factors[:, None]

    def _analyse(self, rows: Floats, is_last: bool) -> list[Event]:
        block, count = self._in_units(rows), self.chosen_count
        resampled, summaries = self._chain.feed(block, is_last)
        self._look_again(block, is_last)
        kept, step = block if self._stretch >= 1 else resampled, self.plan.sensor_step
        events: list[Event] = []
        if kept.size and self._wants_raw:
            events.append(Samples(round(self._given * step), kept[:count], 0, kept[count:]))
        self._given += kept.shape[1]
        self.sample_count = math.floor(self._given * step)
        self.lost_samples += int(np.isnan(kept[:count]).any(axis=0).sum())
        marks = [Mark(round(k * self._stretch), text) for k, text in self.stream.markers]
        marks, self._marks = marks + self._marks, []
        self.stream.markers.clear()
        return events + [self._delivery(message) for message in (*marks, *summaries)]

    def _look_again(self, block: Floats, is_last: bool) -> None:
        if self._opening is None:
            return
        self._opening.append(block)
        self._taken += block.shape[1]
        if is_last or self._taken >= _SECOND_LOOK_S * self.stream.rate_hz:
            samples, self._opening = np.hstack(self._opening), None
            if found := channels.envelopes_among(self._chosen.inputs, samples, self.stream.rate_hz):
                self._warnings.append(channels.about_envelopes(found))

    def _delivery(self, message: Summary | Mark | Ended) -> Delivery:
        self._number += 1
        return Delivery(self._number, message, b"")
