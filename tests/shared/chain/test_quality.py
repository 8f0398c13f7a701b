import numpy as np
import pytest

import myogauge
from myogauge_shared.chain import Chain
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import LEAD_OFF
from tests.signals import (
    RATE_HZ,
    heartbeats,
    hold_windows,
    muscle,
    recording,
    repetitions,
    rest,
    times,
    values,
)


def flagged_times(windows, flag):
    return [window.t_s for window in windows if flag in window.flags]


def test_clean_work_and_clean_rest_carry_no_flag():
    samples = np.concatenate([rest(5), muscle(20), rest(5), repetitions(5)])
    assert [window.flags for window in hold_windows(samples) if window.flags] == []


def test_a_railed_channel_is_flagged_and_gets_no_verdict():
    samples = muscle(20)
    samples[10 * RATE_HZ :] = 5000
    windows = [w for w in hold_windows(samples, rails=(-5000, 5000)) if w.t_s > 10.6]
    assert {(w.flags, w.fatigue, w.mf_hz) for w in windows} == {(("clipped", "flat"), None, None)}


def test_clipping_is_found_where_no_rails_are_declared():
    windows = hold_windows(np.clip(muscle(20), -450, 500))
    assert all("clipped" in window.flags and window.fatigue is None for window in windows)


def test_a_dropout_filled_with_zeros_is_flat():
    samples = muscle(10)
    samples[5 * RATE_HZ : 6 * RATE_HZ] = 0
    assert flagged_times(hold_windows(samples), "flat") == pytest.approx([5.12, 5.632, 6.144])


def test_gaps_flag_their_windows_and_the_filters_recover():
    clean = muscle(20) + 20_000
    samples = clean.copy()
    samples[:100] = np.nan
    scattered = np.random.default_rng(0).random(len(samples)) < 0.02
    samples[scattered & (times(samples) > 5.2) & (times(samples) < 6)] = np.nan
    samples[12 * RATE_HZ : 14 * RATE_HZ] = np.nan
    analysis = myogauge.analyze(recording(samples), myogauge.Settings("hold"))

    assert analysis.lost_samples == np.isnan(samples).sum()
    for found, expected in zip(analysis.windows["m0"], hold_windows(clean), strict=True):
        centre = round(found.t_s * RATE_HZ)
        assert ("gap" in found.flags) == np.isnan(samples[centre - 1024 : centre + 1024]).any()
        if not found.flags:
            assert found.mf_hz == pytest.approx(expected.mf_hz, abs=0.1)
            assert found.ea == pytest.approx(expected.ea, rel=1e-3)


def test_a_channel_that_is_all_missing_has_no_values():
    windows = hold_windows(np.full(5 * RATE_HZ, np.nan))
    assert {(w.ea, w.mf_hz, w.flags) for w in windows} == {(None, None, ("gap",))}


def test_lead_off_flags_its_own_channel():
    chain = Chain(Settings("hold"), RATE_HZ, [Input("a"), Input("b")])
    summaries = filter(None, chain.feed([muscle(3), muscle(3, seed=1)], lead_off=0b10))
    assert {tuple(c.flags for c in summary.channels) for summary in summaries} == {(0, LEAD_OFF)}


@pytest.mark.parametrize("background", [rest(20), muscle(20)], ids=["rest", "work"])
def test_spikes_are_artefacts_and_raise_no_fatigue(background):
    samples = background.copy()
    samples[[10 * RATE_HZ, 15 * RATE_HZ + 1]] += 20_000
    windows = hold_windows(samples)
    assert flagged_times(windows, "artefact") == pytest.approx([9.728, 10.24, 14.848, 15.36])
    assert np.nan_to_num(values(windows, "fatigue")).max() < 0.01


def test_heartbeats_at_rest_get_no_verdict():
    assert {window.fatigue for window in hold_windows(rest(30) + heartbeats(30))} == {None}


def test_heartbeats_under_load_make_no_trend():
    fatigue = values(hold_windows(muscle(60, rms=150) + heartbeats(60)), "fatigue")
    assert np.isfinite(fatigue).mean() > 0.8
    assert np.nanmax(fatigue) < 0.01


def test_slow_movement_is_an_artefact():
    samples = muscle(10, rms=50)
    swing = 3000 * np.sin(2 * np.pi * 15 * times(samples))
    assert all("artefact" in window.flags for window in hold_windows(samples + swing))
