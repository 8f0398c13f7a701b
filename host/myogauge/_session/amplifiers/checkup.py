"""A check-up of an amplifier and its electrodes, with the wearer at rest."""

from dataclasses import replace

import numpy as np

from myogauge._methods.chain_input import SLOWEST_RATE_HZ
from myogauge._wearable.device import Samples
from myogauge._wearable.doctor import Checkup, Finding
from myogauge._wearable.doctor.electrodes import judge_electrode
from myogauge._wearable.doctor.findings import judge_rate
from myogauge_shared.settings import Settings

from .device import LiveAmplifier
from .sources import Amplifier, open_amplifier


def examine_amplifier(source: Amplifier, duration_s: float) -> Checkup:
    with open_amplifier(source) as amplifier:
        return _examine(amplifier, duration_s)


def _examine(amplifier: LiveAmplifier, duration_s: float) -> Checkup:
    amplifier.start(Settings())
    identity, blocks = amplifier.identity, []
    while not amplifier.ended:
        blocks += [event.counts for event in amplifier.poll() if isinstance(event, Samples)]
        if amplifier.sample_count >= duration_s * identity.rate_hz:
            amplifier.stop()
    samples, fs_hz = np.hstack(blocks), identity.rate_hz / amplifier.plan.sensor_step
    electrodes = tuple(
        judge_electrode(row, source, fs_hz, lead_off=False)
        for row, source in zip(samples, identity.inputs, strict=True)
    )
    notes = list(amplifier.warnings)
    if any(source.unit != "uV" for source in identity.inputs):
        notes.append("Noise was not judged where the gain is unknown.")
    findings = (_judge_losses(amplifier, samples.shape[1]), _judge_rate(amplifier))
    return Checkup(identity, findings, electrodes, tuple(notes))


def _judge_losses(amplifier: LiveAmplifier, count: int) -> Finding:
    lost = amplifier.lost_samples
    remedy = "Check the amplifier's cable or radio link, and close programs that load the computer."
    found = ". ".join(filter(None, [f"{lost:,} of {count:,}", amplifier.stream.unseen_losses]))
    return Finding("lost_samples", found, remedy if lost else None)


def _judge_rate(amplifier: LiveAmplifier) -> Finding:
    stream = amplifier.stream
    if stream.rate_hz < SLOWEST_RATE_HZ:
        too_slow = f"{stream.rate_hz:g} Hz, too slow for median frequency and fatigue"
        return Finding("sample_rate", too_slow, stream.rate_remedy)
    if stream.rows_left is not None:
        return Finding("sample_rate", f"{stream.rate_hz:g} Hz, not measured in a playback")
    finding = judge_rate(stream.rate_hz, stream.meter.rate_hz())
    if finding.ok or not stream.meter.span_s:
        return finding
    remedy = "Times and frequencies would be off by as much. Give the measured rate with --fs."
    return replace(finding, remedy=remedy)
