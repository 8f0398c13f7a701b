"""Each side of each verdict: from bare evidence, from unruly simulated grips, from real people."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

import myogauge
from myogauge import Recording
from myogauge._methods.fsi.evidence import Change, Evidence, Fall
from myogauge._methods.fsi.sentences import finding
from myogauge._methods.fsi.trend import drift_p, greatest_step_down
from myogauge._methods.fsi.verdict import verdict_of
from myogauge._synthetic import glove
from myogauge._synthetic.glove import Habits
from tools.validation import glove_holds, gloves, holds

LEVEL = Change(0.0, 0.5)


def grip(fatigue, **habits):
    return glove(fatigue=[fatigue], duration_s=36, habits=Habits(**habits))


def with_samples(recording, emg=lambda x: x, force=lambda x: x):
    changes = zip(recording.channels, (emg, force), strict=True)
    return Recording(tuple(replace(c, source=change(c.samples)) for c, change in changes))


@pytest.mark.parametrize(
    ("fall", "rise", "verdict"),
    [
        ((0.2, 0.01), LEVEL, "fatigue"),
        ((0.2, 0.2), LEVEL, "undecided"),
        ((0.06, 0.01), Change(0.1, 0.01), "fatigue"),
        ((0.06, 0.01), Change(0.1, 0.2), "undecided"),
        ((0.06, 0.2), Change(0.1, 0.01), "changed"),
        ((0.06, 0.2), LEVEL, "none"),
        ((0.02, 0.001), Change(0.02, 0.001), "none"),
        ((0.0, 0.5), Change(0.1, 0.2), "none"),
        ((0.0, 0.5), Change(0.5, 0.2), "undecided"),
        ((0.0, 0.5), None, "undecided"),
    ],
)
def test_a_fall_or_a_rise_must_be_both_sizeable_and_significant(fall, rise, verdict):
    falls = (Fall("FDS", "line", *fall),)
    assert verdict_of(Evidence(rise, falls, 1.0, 1.0, falls, 0.0))[0] == verdict


def test_noise_seldom_drifts_or_steps_and_a_bumpy_rise_is_a_rise():
    t_s, noises = np.arange(30.0), np.random.default_rng(0).normal(size=(300, 30))
    assert np.mean([drift_p(t_s, noise, 1) < 0.05 for noise in noises]) < 0.06
    assert np.mean([greatest_step_down(noise, 4)[1] < 0.05 for noise in noises]) < 0.06
    assert drift_p(t_s, t_s / 30 + ((t_s > 4) & (t_s < 10)) * 0.5, 1) < 0.05


def test_a_step_has_the_size_and_the_p_of_a_t_test():
    values = np.random.default_rng(0).normal(size=20) - 3 * (np.arange(20) >= 14)
    p = stats.ttest_ind(values[:14], values[14:], alternative="greater").pvalue
    expected = (values[:14].mean() - values[14:].mean(), 13 * p)
    assert greatest_step_down(values, 4) == pytest.approx(expected)


def test_the_index_follows_the_spectrum_when_the_amplitude_stays_level():
    level = grip(1, amplitude_rise=0)
    default, amplitude = (myogauge.fsi(level, "force", preset=p) for p in ("default", "amplitude"))
    assert amplitude.windows[-1].fsi < 0.1 < 0.5 < default.windows[-1].fsi
    (muscle,) = default.muscles.values()
    f_hz, power = signal.welch(level.emg[0].samples[3000:].reshape(5, -1), 1000)
    shares = power[:, (is_in_band := (f_hz > 20) & (f_hz < 400))]
    shares /= shares.sum(axis=1, keepdims=True)
    moment, entropy = (
        5 * np.polyfit(range(5), each, 1)[0]
        for each in (np.log(shares @ f_hz[is_in_band] ** 2), stats.entropy(shares, axis=1))
    )
    # The kernel smooths the spectrum more than Welch's method does, which hides a part of each.
    assert muscle.second_moment_change == pytest.approx(np.expm1(moment), rel=0.25)
    assert entropy < muscle.entropy_change < entropy / 2
    assert max(muscle.second_moment_p, muscle.entropy_p) < 0.001 < muscle.energy_p


@pytest.mark.parametrize(
    "habits",
    [
        {"amplitude_rise": 2, "clipping": 0.03},
        {"amplitude_rise": 0, "amplitude_drift": 0.15, "sag": 0.15},
        {"tremor": 0.04, "release_at_s": 20},
    ],
)
def test_an_unruly_grip_is_fatigue_only_if_it_tires(habits):
    rested, tired = (myogauge.fsi(grip(fatigue, **habits), "force") for fatigue in (0, 1))
    assert (rested.fatigue, tired.fatigue) == (False, True)
    assert ("clipped at" in " ".join(tired.warnings)) == ("clipping" in habits)


@pytest.mark.parametrize("start_s", [0, 4])
@pytest.mark.parametrize(("sag", "verdict"), [(0.1, "fatigue"), (0.8, "undecided")])
def test_the_sensors_zero_changes_nothing_with_a_rest_or_without(start_s, sag, verdict):
    trial = grip(1, amplitude_rise=0, sag=sag).crop(start_s, 38)
    first, *others = (
        myogauge.fsi(with_samples(trial, force=lambda x, by=by: x + by), "force")
        for by in (0, -100, 900)
    )
    assert first.verdict == verdict
    for other in others:
        assert other.verdict == verdict
        assert [w.fsi for w in other.windows] == pytest.approx([w.fsi for w in first.windows])


def test_a_sensor_that_reads_backwards_changes_nothing():
    forwards, backwards = (
        myogauge.fsi(with_samples(grip(1), force=change), "force")
        for change in (lambda x: x, lambda x: 500 - x)
    )
    assert backwards.trend.slope == pytest.approx(forwards.trend.slope)


def test_a_saved_model_follows_a_sensor_whose_zero_has_moved():
    fresh = myogauge.fsi(grip(0), "force").fresh
    later = myogauge.fsi(with_samples(grip(0), force=lambda x: x + 60), "force", fresh=fresh)
    assert later.verdict == "none"


def test_a_squeeze_before_the_grip_is_not_its_fresh_period():
    assert myogauge.fsi(grip(1, release_at_s=5), "force").span_s[0] > 5.5


@pytest.mark.parametrize("noise_uv", [0, 1])
def test_an_electrode_lost_before_the_end_is_named_and_gives_no_none(noise_uv):
    def lost(samples):
        return np.r_[samples[:28_000], np.random.default_rng(0).normal(0, noise_uv, 10_000)]

    result = myogauge.fsi(with_samples(grip(0), emg=lost), "force")
    assert (result.verdict, result.reason) == ("undecided", "signal")
    assert result.to_dict()["fatigue"] is False
    assert "'FDS' is doubtful" in result.warnings[0]
    assert [d.start_s for d in result.doubts if d.flag == "flat"] == [pytest.approx(28, abs=1.5)]


def test_hum_that_starts_halfway_is_not_fatigue():
    t_s = np.arange(38_000) / 1000
    hum = sum(400 / k * np.sin(2 * np.pi * 50 * k * t_s) for k in (1, 3)) * (t_s > 20)
    result = myogauge.fsi(with_samples(grip(0), emg=lambda x: x + hum), "force")
    assert result.verdict == "none"
    assert "mains hum at" in result.warnings[0]


@pytest.mark.parametrize("name", ["S11_L_ses4_t2", "S07_L_ses4_t1"])
def test_a_real_hold_under_an_invented_force_tires_and_its_control_does_not(data_dir, name):
    (trial,) = (each for each in holds.trials(data_dir) if each.name == name)
    verdicts = [glove_holds.score(trial, kind).verdict for kind in glove_holds.KINDS]
    assert verdicts == ["fatigue", "fatigue", "none"]


def test_real_grips_at_several_levels_are_not_fatigue(data_dir):
    stepped = myogauge.read(data_dir / "grip-people/person3_trial1.csv.gz")
    assert myogauge.fsi(stepped, gloves.SHIMMER_FORCE).verdict == "undecided"
    assert not myogauge.fsi(data_dir / "grip-8ch/v7.mat", "Force", fs_hz=200).fatigue


def test_a_real_maximal_grip_is_undecided_and_says_what_fell(data_dir):
    result = myogauge.fsi(data_dir / "grip-maximal/01.txt", "Dynamometr")
    assert (result.verdict, result.reason) == ("undecided", "effort")
    assert "Force and frequency both fell" in " ".join(finding(result))
