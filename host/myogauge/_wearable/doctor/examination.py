"""Asking a wearable for what the checks need."""

import statistics
import time
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from myogauge._core.recording import Floats
from myogauge._wearable.device import Delivery, Samples, Wearable
from myogauge_shared.protocol import commands
from myogauge_shared.protocol.reports import Identity
from myogauge_shared.settings import Settings
from myogauge_shared.summaries import WindowSummary

from . import findings
from .electrodes import Electrode, judge_electrode, judge_windows
from .findings import Finding
from .square_wave import judge_test_signal

_ROUND_TRIPS = 5
_BOARDS_WITH_TEST_SIGNAL = ("pico2w-ads1299",)
_TEST_SIGNAL_S = 2.1  # Two periods of its square wave.
# The radio is tried with as many raw channels as it is meant to carry.
_RADIO_CHANNELS = 6
_RADIO_TRIAL_S = 2.0
# A converter that has stalled still answers, and would be waited for without end.
_STALLED_AFTER_S = 5.0


@dataclass(frozen=True)
class Checkup:
    """``findings`` concern the wearable as a whole, and ``notes`` say what was not checked."""

    identity: Identity
    findings: tuple[Finding, ...]
    electrodes: tuple[Electrode, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def problems(self) -> list[Finding]:
        of_electrodes = [finding for electrode in self.electrodes for finding in electrode.findings]
        return [finding for finding in (*self.findings, *of_electrodes) if not finding.ok]

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {
            "ok": not self.problems,
            "board": self.identity.board,
            "firmware_version": self.identity.firmware_version,
            "runtime": self.identity.runtime,
            "findings": [{**asdict(finding), "ok": finding.ok} for finding in self.findings],
            "electrodes": [{**asdict(each), "ok": not each.findings} for each in self.electrodes],
            "notes": list(self.notes),
        }


@dataclass(frozen=True)
class _Take:
    """One short recording. ``counts`` has a row for each input, with NaN where none arrived."""

    counts: Floats
    lead_off: int
    windows: list[WindowSummary]
    sample_count: int
    lost_samples: int
    overrun_samples: int
    measured_rate_hz: float | None


def examine(wearable: Wearable, duration_s: float, is_radio: bool = False) -> Checkup:
    """Record for ``duration_s``, with the wearer at rest, and judge everything."""
    identity = wearable.identity
    whole = [
        *findings.judge_self_test(identity.runtime, identity.problem, identity.notices),
        findings.judge_battery(identity.battery_percent),
    ]
    if identity.problem:
        note = "The wearable cannot record, so its link and its electrodes were not checked."
        return Checkup(identity, tuple(whole), notes=(note,))

    answer_s = statistics.median(_answer_time_s(wearable) for _ in range(_ROUND_TRIPS))
    rest = streamed = _record(wearable, duration_s, raw=not is_radio)
    if is_radio:
        names = [source.name for source in identity.inputs[:_RADIO_CHANNELS]]
        streamed = _record(wearable, _RADIO_TRIAL_S, channels=names)
    whole += [
        *findings.judge_link(
            answer_s,
            streamed.sample_count,
            streamed.lost_samples - streamed.overrun_samples,
            is_radio,
        ),
        findings.judge_overruns(max(rest.overrun_samples, streamed.overrun_samples)),
        findings.judge_rate(identity.rate_hz, rest.measured_rate_hz),
    ]
    if identity.board in _BOARDS_WITH_TEST_SIGNAL and not is_radio:
        whole += _check_test_signal(wearable)
    electrodes = [
        judge_windows([window.channels[row] for window in rest.windows], source)
        if is_radio
        else judge_electrode(
            rest.counts[row], source, identity.rate_hz, bool(rest.lead_off >> row & 1)
        )
        for row, source in enumerate(identity.inputs)
    ]
    return Checkup(identity, tuple(whole), tuple(electrodes), _unchecked(identity, is_radio))


def _unchecked(identity: Identity, is_radio: bool) -> tuple[str, ...]:
    notes = []
    if is_radio:
        has_test_signal = identity.board in _BOARDS_WITH_TEST_SIGNAL
        missed = "the offsets and the chip's test signal" if has_test_signal else "the offsets"
        notes.append(
            f"Bluetooth carries only filtered samples, so {missed} were not checked. "
            "Noise, hum and clipping are as the wearable measured them."
        )
    if any(source.unit != "uV" for source in identity.inputs):
        notes.append("Noise was not judged where the gain is unknown.")
    return tuple(notes)


def _answer_time_s(wearable: Wearable) -> float:
    asked_at_s = time.monotonic()
    wearable.request(commands.HELLO)
    return time.monotonic() - asked_at_s


def _check_test_signal(wearable: Wearable) -> list[Finding]:
    take = _record(wearable, _TEST_SIGNAL_S, test_signal=True)
    judged = map(judge_test_signal, take.counts, wearable.identity.inputs)
    return list(filter(None, judged)) or [Finding("test_signal", "Correct on every channel.")]


def _record(
    wearable: Wearable,
    duration_s: float,
    raw: bool = True,
    channels: list[str] | None = None,
    test_signal: bool = False,
) -> _Take:
    wanted = round(duration_s * wearable.identity.rate_hz)
    wearable.start(Settings(), raw, channels=channels, test_signal=test_signal)
    counts = np.full((len(wearable.plan.inputs), wanted), np.nan)
    windows = []
    lead_off = reached = 0
    advanced_at_s = time.monotonic()
    while not wearable.ended:
        for event in wearable.poll():
            if isinstance(event, Delivery):
                wearable.acknowledge(event.number)
                if isinstance(event.message, WindowSummary) and event.message.centre_index < wanted:
                    windows.append(event.message)
            elif isinstance(event, Samples) and wearable.plan.compact_step is None:
                room = counts[:, event.first_index :][:, : event.counts.shape[1]]
                room[:] = event.counts[:, : room.shape[1]]
                lead_off |= event.lead_off if room.size else 0
        if wearable.sample_count > reached:
            reached, advanced_at_s = wearable.sample_count, time.monotonic()
        if reached >= wanted or time.monotonic() - advanced_at_s > _STALLED_AFTER_S:
            wearable.stop()
    return _Take(
        counts[:, : wearable.sample_count],
        lead_off,
        windows,
        wearable.sample_count,
        wearable.lost_samples,
        wearable.overrun_samples,
        wearable.measured_rate_hz,
    )
