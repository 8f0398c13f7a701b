"""Simulation, except where a test takes ``data_dir``."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

import myogauge
from myogauge import HoldModel, InputError, Settings, Trial
from myogauge._synthetic import pulls
from tests.signals import values
from tools.validation import levels, simulated_holds
from tools.validation.simulated_holds import hold, profile

LADDER = [(0, 2)] + [step for f in (0.2, 0.5, 0.8) for step in ((f, 8), (0, 2))]


@pytest.fixture(scope="module")
def unscaled():
    maximal = [Trial(pulls([(0, 2), (f, 3), (0, 2)], tiring=0)) for f in (0.95, 1)]
    return myogauge.calibrate("anna", [Trial(pulls(LADDER * 2, tiring=0))], maximal)


def windows(recording, **settings):
    return myogauge.analyze(recording, Settings(**settings)).windows["synthetic"]


def with_emg(recording, samples):
    emg, force = recording.channels
    return replace(recording, channels=(replace(emg, source=samples), force))


def test_published_endurance_times():
    assert myogauge.endurance_time_s(0.5, "rohmert") == pytest.approx(66)
    assert myogauge.endurance_time_s(0.1, "rohmert") == np.inf
    assert myogauge.endurance_time_s([1, 0.5], "grip") == pytest.approx([33.55, 102.41], abs=0.01)


@pytest.mark.parametrize("spent", [0.05, 0.9, 1.4])
def test_time_left_is_a_truncated_log_logistics_quantiles(spent):
    left = HoldModel("", (20, 450), None, 20, -2, 0.2, [0, 0, 0]).forecast(spent, 0.3, 0.5)
    capacity = stats.fisk(np.pi / 3**0.5 / 0.2)
    expected = 80 * (capacity.isf(capacity.sf(spent) * np.array([0.5, 0.9, 0.1])) - spent)
    assert [left.value, left.low, left.high] == pytest.approx(expected)


def test_calibration_finds_the_mvc_the_plateaus_and_the_curve(unscaled):
    assert unscaled.mvc == pytest.approx(300, rel=0.03)
    assert len(unscaled.about["muscles"]["synthetic"]["plateaus"]) == 6
    assert unscaled.muscles["synthetic"].fresh(0.4)[0] == pytest.approx(0.4 * 800, rel=0.05)


def test_a_sensor_with_an_offset_that_reads_backwards_calibrates_alike(unscaled):
    emg, force = pulls(LADDER, tiring=0).channels
    backwards = myogauge.Recording((emg, replace(force, source=1000 - force.samples)))
    found = myogauge.calibrate("anna", [Trial(backwards)], mvc=300)
    assert found.relative(1000 - 150) == pytest.approx(0.5, abs=0.01)


def test_steps_in_force_are_not_fatigue_and_one_out_of_range_is_flagged(unscaled):
    steps = pulls([(0.25, 10), (0.7, 10), (0.3, 10), (0.07, 6)], tiring=0, seed=5)
    found = windows(steps, profile=unscaled)
    assert np.nanmax(values(found, "fatigue")) < 0.01
    assert np.isfinite(values(found, "fatigue")).sum() > 50
    assert {(w.flags, w.fatigue) for w in found if 31 < w.t_s < 35} == {(("force_range",), None)}


def test_stated_loads_stand_in_for_a_sensor():
    def unsensed(force, seed):
        return myogauge.Recording(pulls([(0, 2), (force, 9), (0, 2)], tiring=0, seed=seed).emg)

    made = myogauge.calibrate("anna", [Trial(unsensed(f, 1), load=f) for f in (0.2, 0.5, 0.8)])
    assert np.nanmax(values(windows(unsensed(0.6, 2), profile=made, load=0.6), "fatigue")) < 0.01
    with pytest.raises(InputError, match=r"'anna' needs the force.*`load="):
        windows(unsensed(0.6, 2), profile=made)


def test_a_recording_that_starts_in_mid_hold_reads_what_the_whole_one_does():
    whole = hold(0.45, seed=7)
    cut = myogauge.Recording(
        tuple(replace(c, source=c.samples[round(55 * c.fs_hz) :]) for c in whole.channels)
    )
    late = windows(cut, profile=profile(0.45))[20]  # 65.8 s into a hold from 2 to 81 s.
    assert late.fatigue == pytest.approx(windows(whole, profile=profile(0.45))[127].fatigue, 0.1)
    assert late.time_left.low < 81 - 65.8 < late.time_left.high


def test_a_gap_in_the_force_does_not_shorten_the_time_left():
    whole = hold(0.45, 0.5, seed=7)
    emg, force = whole.channels
    holed = force.samples.copy()
    holed[1000:2000] = np.nan
    gappy = replace(whole, channels=(emg, replace(force, source=holed)))
    sound, found = (windows(r, profile=profile(0.45))[70].time_left.value for r in (whole, gappy))
    assert found == pytest.approx(sound, rel=0.05)


def test_each_cycle_of_an_intermittent_load_has_a_greater_maximum():
    work = pulls([(0, 2)] + [(0.45, 20), (0, 5)] * 3, seed=3)
    peaks = [cycle.max_fatigue for cycle in myogauge.cycles(windows(work, profile=profile(0.45)))]
    assert len(peaks) == 3
    assert peaks == sorted(peaks)


def test_the_band_check_passes_and_fails_where_it_should():
    passed = [
        sum(simulated_holds.passes_band(0.45, tiring, seed) for seed in range(100, 104))
        for tiring in (1, 0.6, 1.6)
    ]
    assert passed[0] >= 3
    assert passed[1:] == [0, 0]


def test_two_loads_give_the_mvc_within_a_tenth():
    errors = [simulated_holds.mvc_error(mvc, [130, 170], seed=mvc) for mvc in (240, 300, 360)]
    assert np.abs(errors).max() < 0.1


def test_a_change_of_gain_or_spectrum_reads_as_a_moved_electrode(unscaled):
    fresh = pulls([(0, 2), (0.35, 6)], tiring=0, seed=9)
    samples = fresh.emg[0].samples
    duller = signal.lfilter([1], [1, -0.8], samples)
    moved = [
        myogauge.check_electrodes(with_emg(fresh, x), Settings(profile=unscaled))["synthetic"]
        for x in (samples, 0.6 * samples, duller * samples.std() / duller.std())
    ]
    assert [each.has_moved for each in moved] == [False, True, True]


def test_a_slight_gap_hardly_moves_a_calibrated_window(unscaled):
    whole = pulls([(0.5, 20)], tiring=0, seed=2)
    holed = whole.emg[0].samples.copy()
    holed[np.arange(len(holed)) % 256 < 20] = np.nan
    before, after = (windows(r, profile=unscaled) for r in (whole, with_emg(whole, holed)))
    assert {window.flags for window in after} == {("gap",)}
    assert np.mean(values(after, "ea") / values(before, "ea")) == pytest.approx(1, abs=0.05)
    assert after[-1].mf_drop == pytest.approx(before[-1].mf_drop, abs=0.03)


def test_too_few_levels_and_another_muscle_are_refused_by_name(unscaled):
    with pytest.raises(InputError, match="at 2 forces"):
        myogauge.calibrate("anna", [Trial(pulls(LADDER[:5], tiring=0))])
    with pytest.raises(InputError, match="% of the MVC"):
        myogauge.calibrate("anna", [Trial(pulls(LADDER, tiring=0))], mvc=100)
    with pytest.raises(InputError, match="'anna' has no muscle 'synthetic 1'"):
        windows(pulls(LADDER, channels=2), profile=unscaled)


@pytest.mark.parametrize("people", [levels.mvc_levels, levels.grip_levels])
def test_real_changes_of_force_are_not_fatigue(data_dir, people):
    outcome = levels.score(people(data_dir))
    assert len(outcome.calibrated) > 100
    assert outcome.share_under >= levels.SHARE_TARGET


def flat_from(recording, start_s, end_s):
    samples, fs_hz = recording.emg[0].samples.copy(), recording.emg[0].fs_hz
    samples[round(start_s * fs_hz) : round(end_s * fs_hz)] = 0
    return with_emg(recording, samples)


def test_a_hold_that_loses_its_signal_is_left_out_of_a_profile_or_refused():
    sound = pulls([(0, 2), (0.6, 40), (0, 2)])
    cut = Trial(flat_from(sound, 25, 44), "cut")
    alone, both = (myogauge.calibrate("anna", exhaustion=[sound, *more]) for more in ([], [cut]))
    assert both.muscles["synthetic"].hold_model.median_s == pytest.approx(
        alone.muscles["synthetic"].hold_model.median_s
    )
    assert not alone.about["warnings"]
    assert "cut was left out" in both.about["warnings"][1]
    with pytest.raises(InputError, match=r"cut: 'synthetic' is doubtful: no signal at 2[45]"):
        myogauge.calibrate("anna", exhaustion=[cut])


def test_a_level_that_loses_its_signal_is_named_and_not_fitted():
    ladder = Trial(flat_from(pulls(LADDER * 2, tiring=0), 1, 11), "ladder")
    about = myogauge.calibrate("anna", [ladder], mvc=300).about
    assert len(about["muscles"]["synthetic"]["plateaus"]) == 5
    assert "ladder: 'synthetic' is doubtful: no signal" in about["warnings"][0]
