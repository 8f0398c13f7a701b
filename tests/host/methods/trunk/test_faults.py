"""A trunk that shares no code with the product, sound and with faults.

``tools.validation.trunk_faults`` tries every fault on every channel.
"""

from dataclasses import replace

import numpy as np
import pytest

import myogauge
from myogauge import Channel, InputError, Recording
from myogauge._core import wording
from myogauge._io.log import Header
from myogauge._methods.trunk import sentences
from myogauge._methods.trunk.envelopes import rms_envelope
from myogauge._session.collect.monitors import LiveSignals
from myogauge._wearable.device import Samples
from myogauge_shared.settings import Input, Settings
from tools.validation import trunk_faults
from tools.validation.independent_trunk import FS_HZ, NAMES, SIX_WAYS, Trunk, action_potentials
from tools.validation.trunk_faults import FAULTS, UPPER_MASS_KG, lift, load_of, recording_of

PERSON = Trunk(0)
MAXIMAL = PERSON.maximal_exertions()
TASKS = [PERSON.pushes(SIX_WAYS, 0.65) for _ in range(2)]
LIGHT, NEAR, HEAVY, HEAVIEST = (lift(PERSON, peak_n) for peak_n in (2200, 3000, 3550, 4300))


def spoiled(exertion, fault, names=("ESLR",), start_s=0, end_s=99):
    emg_uv, random = exertion.emg_uv.copy(), np.random.default_rng(0)
    for name in names:
        part = emg_uv[round(start_s * FS_HZ) : round(end_s * FS_HZ), NAMES.index(name)]
        part[:] = FAULTS[fault](part, random)
    return replace(exertion, emg_uv=emg_uv)


def calibrate(tasks=TASKS, maximal=MAXIMAL):
    trials = [myogauge.TrunkTrial(recording_of(t), f"task {k}") for k, t in enumerate(tasks, 1)]
    return myogauge.calibrate_trunk(trials, list(map(recording_of, maximal)), delay_s=0)


@pytest.fixture(scope="module")
def model():
    return calibrate()


def test_the_stresses_and_the_load_are_recovered(model):
    # A few seconds of noisy EMG give each maximum within about 5 %.
    assert model.stresses_n_cm2 == pytest.approx(PERSON.stresses_n_cm2, rel=0.1)
    assert model.about["warnings"] == []
    bend = PERSON.pushes(SIX_WAYS[2:3], 0.7, each_s=3)
    load = myogauge.predict_trunk(model, recording_of(bend))
    for found_n, true_n in ((load.compression_n, bend.compression_n), (load.shear_n, bend.shear_n)):
        assert found_n[200:300].mean() == pytest.approx(true_n[4000:6000].mean(), rel=0.1)


@pytest.mark.long
def test_one_gain_is_the_baseline_and_suffices_only_for_extension(model):
    assert model.about["baseline_held_out_cv"] > 5 * model.about["held_out_cv"]
    lifts = myogauge.calibrate_trunk(
        [recording_of(LIGHT), recording_of(HEAVY)], list(map(recording_of, MAXIMAL)), axes="x"
    )
    assert load_of(lifts, NEAR).baseline_cv < 0.1


def test_sound_lifts_get_their_side_of_the_limit_and_no_warning(model):
    loads = [load_of(model, each) for each in (NEAR, HEAVY)]
    assert [(load.verdict, load.warnings) for load in loads] == [("under", ()), ("over", ())]


@pytest.mark.parametrize("fault", FAULTS)
def test_no_fault_at_a_seeded_time_gives_the_wrong_side(model, fault):
    groups = [[NAMES.index(name)] for name in ("EOL", "ESLR", "ESIL")]
    for seed, exertion in enumerate((NEAR, HEAVY)):
        for case in trunk_faults.cases(model, exertion, [fault], groups, seed):
            assert case.outcome in ("right", "undecided")


@pytest.mark.parametrize("fault", ["flat", "gap", "loose"])
def test_a_lost_channel_is_named_and_estimated_and_leaves_the_verdict_open(model, fault):
    load = load_of(model, spoiled(HEAVY, fault, start_s=1.5, end_s=3.5))
    (doubt,) = load.doubts
    assert (doubt.channel, load.estimated, load.verdict) == ("ESLR", ("ESLR",), "undecided")
    assert (doubt.start_s, doubt.end_s) == pytest.approx((1.5, 3.5), abs=1)
    assert "'ESLR' is doubtful" in load.warnings[0]
    assert "estimated from its group: ESLR" in load.warnings[1]
    assert load.compression_n.max() == pytest.approx(
        load_of(model, HEAVY).compression_n.max(), 0.04
    )
    assert "under" not in " ".join(sentences.of_load(load))


@pytest.mark.parametrize(("exertion", "verdict"), [(LIGHT, "under"), (HEAVIEST, "over")])
def test_a_verdict_stands_if_it_holds_whatever_the_channel_did(model, exertion, verdict):
    load = load_of(model, spoiled(exertion, "flat"))
    assert (load.verdict, len(load.doubts)) == (verdict, 1)


@pytest.mark.parametrize(
    ("fault", "end_s", "flags"),
    [("flat", 2.7, {"flat"}), ("clipped", 3, {"clipped"}), ("gap", 2.55, set())],
)
def test_brief_faults_count_unless_no_load_could_hide_in_them(model, fault, end_s, flags):
    load = load_of(model, spoiled(HEAVY, fault, start_s=2.5, end_s=end_s))
    assert {doubt.flag for doubt in load.doubts} == flags


def test_a_channel_that_ends_early_does_not_hide_the_peak(model):
    emg = recording_of(HEAVIEST).emg
    cut = Recording((replace(emg[0], source=emg[0].samples[: round(1.2 * FS_HZ)]), *emg[1:]))
    load = myogauge.predict_trunk(model, cut)
    assert (load.verdict, [doubt.flag for doubt in load.doubts]) == ("over", ["gap"])


def test_hum_on_every_channel_is_removed(model):
    load, sound = load_of(model, spoiled(LIGHT, "hum", NAMES)), load_of(model, LIGHT)
    assert load.peak_range_n == pytest.approx(sound.peak_range_n, rel=0.03)
    assert set(load.mains_hz) == set(NAMES)


@pytest.mark.parametrize("mains_hz", [49.8, 60.1])
def test_removing_hum_leaves_the_muscles_amplitude(mains_hz):
    emg = 100 * action_potentials(10 * FS_HZ, np.random.default_rng(0))
    hum = 300 * np.sin(2 * np.pi * mains_hz * np.arange(len(emg)) / FS_HZ)
    sound, humming = (Channel("m", "emg", "uV", FS_HZ, each) for each in (emg, emg + hum))
    found = rms_envelope(humming, has_hum=True).mean()
    assert found == pytest.approx(rms_envelope(sound).mean(), rel=0.03)


def test_a_flat_envelope_is_doubted_too(model):
    channels = [
        replace(c, fs_hz=100, source=rms_envelope(c) / level * (c.name != "ESIL"))
        for c, level in zip(recording_of(HEAVY).emg, model.maximal_levels, strict=True)
    ]
    of_envelopes = replace(model, maximal_levels=None)
    load = myogauge.predict_trunk(of_envelopes, Recording(tuple(channels)), upper_mass_kg=40)
    assert (load.verdict, load.estimated) == ("undecided", ("ESIL",))


def test_a_calibration_leaves_out_what_is_spoiled(model):
    tasks = [spoiled(TASKS[0], "flat", start_s=2, end_s=4), TASKS[1], spoiled(TASKS[0], "gap")]
    fitted = calibrate(tasks)
    assert fitted.stresses_n_cm2 == pytest.approx(model.stresses_n_cm2, rel=0.05)
    said = " ".join(fitted.about["warnings"])
    assert "task 1: 'ESLR' is doubtful: no signal" in said
    assert "task 3 was left out" in said
    assert load_of(fitted, NEAR).warnings == ()


def test_a_calibration_with_no_sound_trial_is_refused():
    with pytest.raises(InputError, match="task 1: 'ESLR' is doubtful: no signal"):
        calibrate([spoiled(TASKS[0], "flat")])


@pytest.mark.parametrize("fault", ["flat", "clipped", "gap"])
def test_a_spoiled_maximal_exertion_is_refused(fault):
    with pytest.raises(InputError, match=r"Maximal exertion 2 is spoiled\. 'ESLR'"):
        calibrate(maximal=[MAXIMAL[0], spoiled(MAXIMAL[1], fault), *MAXIMAL[2:]])


def readings_of(model, exertion, lead_off=0):
    header = Header("", {}, "", Settings(), FS_HZ, [Input(name) for name in NAMES])
    live, monitor = LiveSignals(header), myogauge.LiveTrunk(model, UPPER_MASS_KG)
    monitor.begin(live.recording)
    for first in range(0, len(exertion.emg_uv), 200):
        live.add(Samples(first, exertion.emg_uv[first : first + 200].T, lead_off, np.empty((0, 0))))
        yield from monitor.update(live.recording)


def test_live_gives_both_sides_of_the_limit_and_names_an_electrode_that_is_off(model):
    sound = list(readings_of(model, HEAVY))
    assert {tuple(each.values["flags"]) for each in sound} == {(), ("over the limit",)}
    assert sentences.of_readings(sound) == []
    off = list(readings_of(model, HEAVY, lead_off=1 << NAMES.index("ESLR")))
    peak = max(off, key=lambda each: each.values["compression_n"])
    assert wording.reading(peak).endswith("N (undecided, ESLR: electrode off)")
    undecided, named = sentences.of_readings(off)
    assert undecided.startswith("Undecided")
    assert named.startswith("ESLR: electrode off, between 0.")


@pytest.mark.long
def test_live_removes_hum(model):
    peaks_n = [
        max(each.values["compression_n"] for each in readings_of(model, exertion))
        for exertion in (spoiled(LIGHT, "hum", NAMES), LIGHT)
    ]
    assert peaks_n[0] == pytest.approx(peaks_n[1], rel=0.04)


def test_real_emg_with_a_heartbeat_gets_no_doubt(model, data_dir):
    person = Trunk(0, trunk_faults.real_carrier(data_dir, 0))
    assert load_of(model, person.pushes(SIX_WAYS, 0.7)).doubts == ()
