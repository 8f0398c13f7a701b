"""Simulation, except where a test takes ``data_dir``."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import signal, stats

import myogauge
from myogauge import HoldModel, InputError, Settings, Trial
from myogauge._synthetic import pulls
from myogauge._synthetic.samples import sample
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
    minutes = myogauge.endurance_time_s([0.14, 0.64], "monod-scherrer") / 60
    assert minutes == pytest.approx([np.inf, 0.4167 * 2**2.4])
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


@pytest.mark.parametrize(("share", "is_within"), [(0.75, False), (1, True), (1.25, False)])
def test_the_hold_time_is_checked_against_the_papers_limits(share, is_within):
    check = myogauge.check_band(windows(hold(0.45, share, seed=5), profile=profile(0.45)))
    assert check.time_is_within == is_within
    limits_s = myogauge.endurance_time_s([0.45 * 1.05, 0.45 * 0.95], "rohmert") * [0.95, 1.05]
    assert [check.shortest_s, check.longest_s] == pytest.approx(limits_s, rel=0.03)


@pytest.mark.parametrize(("tiring", "is_usual"), [(0, False), (0.6, True), (4, False)])
def test_the_usual_band_allows_more_but_not_everything(tiring, is_usual):
    held = pulls([(0, 2), (0.45, 79 / max(tiring / 2, 1))], tiring=tiring, seed=5)
    check = myogauge.check_band(windows(held, profile=profile(0.45)))
    assert (check.passes, check.is_usual) == (False, is_usual)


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


@pytest.mark.long
def test_real_rested_grips_are_quiet_on_the_scale_of_exhaustion(data_dir, tmp_path):
    grips = sorted(data_dir.glob("grip-*/person[245]_*"))
    outcomes = [levels.score(grips[k : k + 2], tmp_path) for k in (0, 2, 4)]
    assert sum(len(each.indices) for each in outcomes) > 100
    assert levels.share_over(outcomes) <= levels.SHARE_TARGET


def test_a_stray_mf_is_quiet_and_a_real_fall_is_not(unscaled):
    def final_index(tiring):
        held = pulls([(0, 2), (0.5, 20)], tiring=tiring, seed=4)
        model = myogauge.load_model("biceps-hold")
        return windows(held, profile=unscaled, model=model)[-1].fatigue

    # At the end MF is down by 4 and by 20 %.
    assert final_index(0.55) < 0.3
    assert final_index(2.8) > 0.8


def clipped(recording, start_s=0):
    samples, start = recording.emg[0].samples.copy(), round(start_s * recording.emg[0].fs_hz)
    samples = samples.clip(-900, 900)
    samples[start:] = (4 * samples[start:]).clip(-900, 900)
    return with_emg(recording, samples)


def test_a_clipped_trial_is_left_out_by_name_or_refused():
    ladder, spent = pulls(LADDER, tiring=0), hold(0.7, seed=1)
    weak = with_emg(spent, spent.emg[0].samples / 4)
    steps = [Trial(ladder), Trial(clipped(pulls(LADDER, tiring=0, seed=1)), "hot.csv")]
    ends = [Trial(spent), Trial(clipped(weak, 29), "late.csv")]
    made = myogauge.calibrate("anna", steps, (), ends, mvc=300)
    hot, late, left_out = made.about["warnings"]
    assert hot.startswith("hot.csv: 'synthetic' is doubtful: clipped")
    assert late.startswith("late.csv: 'synthetic' is doubtful: clipped")
    assert left_out.startswith("late.csv was left out")
    assert [made.about["muscles"]["synthetic"][key] for key in ("holds", "people")] == [1, 1]
    assert len(made.about["muscles"]["synthetic"]["plateaus"]) == 3
    with pytest.raises(InputError, match=r"at 0 forces.*hot.csv.*Lower the amplifier's gain"):
        myogauge.calibrate("anna", steps[1:], mvc=300)
    with pytest.raises(InputError, match=r"No hold to exhaustion.*late.csv"):
        myogauge.calibrate("anna", (), (), ends[1:])
    with pytest.raises(InputError, match="no signal"):
        myogauge.calibrate("anna", (), (), with_emg(spent, 0 * spent.emg[0].samples))


@pytest.mark.parametrize(
    ("time_s", "tiring", "reason"),
    [(33, 0.3, "no hold of 30 s"), (60, 0, "hardly tires"), (62, 2, "longer than its signal")],
)
def test_strength_declines_when_the_signal_adds_nothing(time_s, tiring, reason):
    held = pulls([(0, 2), (0.5, time_s - 5)], tiring=tiring)
    settings = Settings(model="biceps-hold")
    with pytest.raises(InputError, match=reason):
        myogauge.estimate_strength(Trial(held, load=150), settings)
    both = [Trial(held, "poor.csv", load=150), Trial(hold(0.5, 0.7), load=150)]
    found = myogauge.estimate_strength(both, settings, "rohmert")
    assert found.low < 300 < found.high
    assert found.warnings[0].startswith("poor.csv says nothing")


def test_strength_declines_a_ladder():
    ladder = Trial(sample("ladder"), load=150)
    with pytest.raises(InputError, match="says nothing about strength"):
        myogauge.estimate_strength(ladder, Settings(model="biceps-hold"))


def test_a_hold_model_of_the_first_release_still_gives_strength():
    model = myogauge.load_model(Path(__file__).with_name("hold_model_v1.json"))
    found = myogauge.estimate_strength(Trial(hold(0.5, 0.7), load=150), Settings(model=model))
    assert found.low < found.mvc < found.high
    assert "Fit it again" in found.warnings[0]
