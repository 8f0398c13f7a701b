import numpy as np
import pytest

import myogauge
from myogauge._core.resampling import Resampled
from myogauge._methods.chain_input import prepare
from tests.signals import hold_windows, muscle, recording, values


@pytest.mark.parametrize(("from_hz", "to_hz"), [(800, 1000), (2148.148, 2000), (44100, 4000)])
def test_resampling_keeps_a_tone_in_time_however_it_is_sliced(from_hz, to_hz):
    def tone(rate_hz, count):
        return 1e5 + np.sin(2 * np.pi * 70 * np.arange(count) / rate_hz)

    resampled = Resampled(tone(from_hz, round(3 * from_hz)), from_hz, to_hz)
    pieces = np.concatenate([resampled[k : k + 777] for k in range(0, len(resampled), 777)])
    assert len(pieces) == pytest.approx(3 * to_hz, abs=1)
    assert pieces[50:-50] == pytest.approx(tone(to_hz, len(pieces))[50:-50], abs=0.005)


def test_resampling_keeps_a_gap_where_it_was():
    samples = np.ones(8000)
    samples[4000:4800] = np.nan
    gap = np.flatnonzero(np.isnan(Resampled(samples, 8000, 4000)[:]))
    assert gap.tolist() == list(range(2000, 2400))


@pytest.mark.parametrize("rate_hz", [600, 10_000])
def test_rates_beyond_the_adcs_are_analysed(rate_hz):
    samples = 300 * np.sin(2 * np.pi * 83 * np.arange(5 * rate_hz) / rate_hz)
    windows = hold_windows(samples, rate_hz=rate_hz)
    assert values(windows, "mf_hz") == pytest.approx(83, abs=0.3)


def test_a_shorter_channel_ends_in_a_gap():
    analysis = myogauge.analyze(recording(muscle(6), muscle(3)))
    assert analysis.windows["m0"][-1].flags == ()
    assert analysis.windows["m1"][-1].flags == ("gap",)


def test_a_coarse_adc_at_rest_is_not_taken_for_clipping():
    counts = 510.0 + np.random.default_rng(0).integers(0, 3, 4000)
    assert prepare(recording(counts), myogauge.Settings()).inputs[0].rails is None


@pytest.mark.parametrize(
    ("unusable", "words"),
    [
        (recording(), "`emg`"),
        (recording(muscle(0.5)), "less than one window"),
        (recording(muscle(5), rate_hz=150), "too slowly"),
        (recording(*[muscle(2)] * 17), "1 to 16"),
    ],
)
def test_unusable_recordings_are_refused_with_a_remedy(unusable, words):
    with pytest.raises(myogauge.InputError, match=words):
        myogauge.analyze(unusable)
