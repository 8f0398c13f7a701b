import numpy as np
import pytest

from myogauge_shared.chain.frames import Frames
from myogauge_shared.chain.repetitions import ActivityMeter, RepetitionCounter, upper_band
from tests.signals import RATE_HZ, heartbeats, muscle, repetitions, rest, times

FRAME = 128
FRAME_S = FRAME / RATE_HZ


def levels(samples, meter=None):
    found = np.zeros(len(samples) // FRAME)
    whole = samples[: len(found) * FRAME]
    meter = meter or ActivityMeter(upper_band(RATE_HZ), in_microvolts=False)
    meter.measure(whole, Frames(np.zeros(len(whole)), len(found)), found.data)
    return found.tolist()


def count_levels(*channels):
    """Also checks what must hold of every span: promptness, length and order."""
    counter = RepetitionCounter(FRAME_S, len(channels))
    reports = [
        (k + 1, counter.push(list(row))) for k, row in enumerate(zip(*channels, strict=True))
    ]
    reports.append((len(reports), counter.finish()))
    spans = []
    for pushed, span in reports:
        if span:
            assert 0 <= (pushed - span.end_frame) * FRAME_S <= 0.8
            assert 0 < (span.end_frame - span.start_frame) * FRAME_S <= 15
            assert not spans or span.start_frame >= spans[-1].end_frame
            spans.append(span)
    return spans


def count(*channels):
    return count_levels(*map(levels, channels))


def bursts(number, active_s, pause_s):
    samples = muscle(number * (active_s + pause_s) + pause_s)
    active = times(samples) % (active_s + pause_s) >= pause_s
    return samples * np.where(active, 1, 0.02)


@pytest.mark.parametrize("period_s", [1, 1.5, 3, 6, 10])
def test_repetitions_without_rest_and_with_rising_amplitude(period_s):
    samples = repetitions(8, period_s)
    spans = count(samples * np.linspace(1, 2.5, len(samples)))
    assert len(spans) == 8


@pytest.mark.parametrize(("active_s", "pause_s"), [(0.6, 0.5), (1, 1), (3, 0.6), (6, 4), (10, 2)])
def test_spans_follow_bursts_with_rest_between(active_s, pause_s):
    found_s = [
        (span.start_frame * FRAME_S, span.end_frame * FRAME_S)
        for span in count(bursts(6, active_s, pause_s))
    ]
    ends_s = np.arange(1, 7) * (active_s + pause_s)
    # Smoothing spreads an abrupt edge by half its length, and frames round it.
    np.testing.assert_allclose(found_s, np.column_stack([ends_s - active_s, ends_s]), atol=0.35)


@pytest.mark.parametrize("gain", [1e-6, 1e4])
def test_gain_changes_nothing(gain):
    samples = repetitions(6)
    assert [s.end_frame for s in count(gain * samples)] == pytest.approx(
        [s.end_frame for s in count(samples)], abs=1
    )


def test_levels_do_not_depend_on_block_size():
    samples = muscle(24 * FRAME_S)
    meter = ActivityMeter(upper_band(RATE_HZ), in_microvolts=False)
    pieces = [level for piece in np.split(samples, 24) for level in levels(piece, meter)]
    assert pieces == pytest.approx(levels(samples), rel=1e-12)


def spikes(duration_s):
    samples = np.zeros(duration_s * RATE_HZ)
    samples[::1531] = 5000
    return samples


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(lambda: np.zeros(40_000), id="silence"),
        pytest.param(lambda: rest(120, rms=500), id="loud noise"),
        pytest.param(lambda: rest(60) + heartbeats(60, 2000), id="heartbeats at rest"),
        pytest.param(lambda: muscle(60, 50) + heartbeats(60, 2000), id="heartbeats under load"),
        pytest.param(lambda: rest(60) + spikes(60), id="spikes"),
        pytest.param(lambda: muscle(10), id="activity throughout"),
        pytest.param(lambda: np.concatenate([rest(3), muscle(22), rest(3)]), id="hold"),
        pytest.param(lambda: np.concatenate([rest(3), muscle(40)]), id="hold to the end"),
    ],
)
def test_no_false_repetitions(make):
    assert count(make()) == []


def test_activity_at_the_very_start_and_end():
    first, last = count(np.concatenate([muscle(2), rest(2), muscle(2)]))
    assert first.start_frame == 0
    assert last.end_frame == int(6 / FRAME_S)


def test_a_long_pause_starts_a_new_set_even_a_much_lighter_one():
    spans = count(np.concatenate([repetitions(3), rest(30), repetitions(2) / 5]))
    assert len(spans) == 5


@pytest.mark.parametrize(
    "other",
    [
        pytest.param(lambda samples: 0 * samples, id="dead"),
        pytest.param(lambda samples: rest(24, rms=3000), id="noisy"),
        pytest.param(lambda samples: np.roll(samples, 3000) / 3, id="antagonist"),
        pytest.param(lambda samples: repetitions(8, seed=5), id="synergist"),
    ],
)
def test_another_channel_does_not_spoil_the_count(other):
    samples = repetitions(8)
    assert len(count(other(samples), samples)) == 8


def test_the_count_passes_on_when_the_best_channel_comes_off():
    strong, weak = levels(repetitions(8)), levels(repetitions(8, seed=5) / 5)
    strong[160:] = [np.nan] * len(strong[160:])
    assert len(count_levels(strong, weak)) == 8


def test_shallow_valleys_count_once_they_keep_a_rhythm():
    swings = 1.3 - 0.35 * np.cos(2 * np.pi * np.arange(0, 40, FRAME_S) / 2.5)
    assert len(count_levels(swings.tolist())) >= 16 - 4


@pytest.mark.parametrize("strong", [0, 3])
def test_one_strong_burst_does_not_hide_the_next(strong):
    samples = bursts(6, 1.5, 1.5)
    assert len(count(samples * np.where(times(samples) // 3.1 == strong, 2.2, 1))) == 6


def test_removing_hum_is_no_repetition_and_loses_none():
    found = levels(np.concatenate([muscle(1), bursts(3, 2, 2)]))
    counter, spans = RepetitionCounter(FRAME_S, 1), []
    for frame, level in enumerate(found):
        if frame in (16, 56):  # as the loud start ends, and in the first repetition
            counter.note_hum_removed(0)
        spans.append(counter.push([level]))
    assert len(count_levels(found)) == 4
    assert sum(map(bool, spans)) == 3
