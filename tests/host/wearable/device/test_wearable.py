"""The client against the real firmware on MicroPython."""

import random
import time
from dataclasses import replace

import numpy as np
import pytest

from myogauge import DeviceError, Recording, Settings
from myogauge._wearable.device import Wearable
from myogauge._wearable.simulator import simulate
from myogauge_shared.protocol.numbered import Mark
from tests import signals
from tests.links import Wire, collect

HOLD = Settings("hold")
COUNTS = np.rint([signals.muscle(4.05, seed=seed) for seed in range(2)])
COUNTS[0, 3000:3010] = COUNTS[1, 3005:3020] = np.nan
RECORDING = signals.recording(*COUNTS)


def run(speed=None, clock_error=0.0, raw=True, between_polls=lambda _: None, **faults):
    with (
        simulate(RECORDING, HOLD, speed, clock_error) as url,
        Wearable(Wire(url, **faults), timeout_s=20) as wearable,
    ):
        wearable.start(HOLD, raw)
        return wearable, *collect(wearable, lambda: between_polls(wearable))


def payloads(deliveries):
    return [d.payload for d in deliveries if not isinstance(d.message, Mark)]


def joined(blocks):
    counts = np.full(COUNTS.shape, np.nan)
    for block in blocks:
        counts[:, block.first_index : block.first_index + block.counts.shape[1]] = block.counts
    return counts


@pytest.fixture(scope="module")
def undisturbed():
    return run()


def test_every_count_and_gap_arrives(undisturbed):
    wearable, deliveries, blocks = undisturbed
    np.testing.assert_array_equal(joined(blocks), COUNTS)
    assert [d.number for d in deliveries] == list(range(1, 8))  # Six windows and the end.
    assert (wearable.sample_count, wearable.lost_samples, wearable.warnings) == (8100, 20, ())


def test_a_fast_adc_is_measured_even_without_raw_data():
    wearable, _, blocks = run(clock_error=0.02, raw=False)
    assert wearable.measured_rate_hz == pytest.approx(2040, abs=0.5)
    assert (blocks, wearable.sample_count, wearable.lost_samples) == ([], 8100, 20)


def test_delivery_in_bursts_changes_nothing(undisturbed):
    _, deliveries, blocks = run(speed=4, between_polls=lambda _: time.sleep(0.125))
    np.testing.assert_array_equal(joined(blocks), COUNTS)
    assert payloads(deliveries) == payloads(undisturbed[1])


def test_commands_sent_twice_throughout_disturb_nothing(undisturbed):
    texts = (f"\x03 µ {k}" for k in range(10_000))
    _, deliveries, blocks = run(
        speed=4, between_polls=lambda w: w.mark(next(texts)), outgoing=lambda data: 2 * data
    )
    marks = [d.message for d in deliveries if isinstance(d.message, Mark)]
    assert [mark.text for mark in marks] == [f"\x03 µ {k}" for k in range(len(marks))]
    assert marks[0].sample_index < marks[-1].sample_index <= 8100
    np.testing.assert_array_equal(joined(blocks), COUNTS)
    assert payloads(deliveries) == payloads(undisturbed[1])


def test_a_noisy_link_loses_no_summary_and_counts_lost_samples(undisturbed):
    chance = random.Random(1)

    def damage(data):
        return bytes(byte for byte in data if chance.random() > 0.003)

    wearable, deliveries, blocks = run(incoming=damage, outgoing=damage)
    assert payloads(deliveries) == payloads(undisturbed[1])
    assert wearable.lost_samples == np.isnan(joined(blocks)).any(axis=0).sum() > 20


def test_summaries_missed_while_away_come_after_a_reconnect(undisturbed):
    with simulate(RECORDING, HOLD, speed=8) as url:
        first = Wire(url)
        with Wearable(first, reopen=lambda: Wire(url)) as wearable:
            wearable.start(HOLD)
            time.sleep(0.4)
            first.close()
            time.sleep(0.3)
            assert payloads(collect(wearable)[0]) == payloads(undisturbed[1])


def test_a_refused_start_then_an_early_stop():
    with simulate(RECORDING, HOLD) as url, Wearable(Wire(url)) as wearable:
        with pytest.raises(DeviceError, match="band reaches 1250 Hz"):
            wearable.start(Settings(band_hz=(20, 1250)))
        wearable.start(HOLD)
        while not wearable.sample_count:
            wearable.poll()
        wearable.stop()
        collect(wearable)
    assert 0 < wearable.sample_count < 8100
    assert wearable.lost_samples == 0


def test_a_channel_is_found_by_any_name():
    name = "Bíceps \U0001f4aa"
    recording = Recording((RECORDING.emg[0], replace(RECORDING.emg[1], name=name)))
    with simulate(recording, HOLD, None) as url, Wearable.connect(url) as wearable:
        wearable.start(HOLD, channels=[name])
        assert [source.name for source in wearable.plan.inputs] == [name]
