"""Simulation, except where a test takes ``data_dir``."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

import myogauge
from myogauge import Channel, InputError, Marker, Recording, TrunkTrial
from myogauge._synthetic import trunk as synthetic
from tools.validation import trunk

MUSCLES = myogauge.load_geometry()
UNITS = np.array([muscle.unit_moment for muscle in MUSCLES])


def known(stresses=60.0, a=(1, -1.64, 0.66), delay=0, noise_nm=0.0, seed=0, change=lambda u: u):
    """Independent envelopes through a known system, without the product's filter."""
    random = np.random.default_rng(seed)
    u = change(0.3 + signal.lfilter([0.03], [1, -0.95], random.normal(size=(2300, 14)), axis=0))
    lagged = signal.lfilter([0] * delay + [sum(a)], a, u, axis=0)
    drift = signal.lfilter([0.2], [1, -0.9], random.normal(size=(2300, 3)), axis=0)
    moments = lagged * stresses @ UNITS + noise_nm * drift
    names = [muscle.name for muscle in MUSCLES] + ["Mx", "My", "Mz"]
    columns = np.hstack([u, moments])[300:].T
    return Recording(
        tuple(Channel(n, "other", None, 100, c) for n, c in zip(names, columns, strict=True))
    )


def only(recording, names, **changes):
    return replace(
        recording, channels=tuple(c for c in recording.channels if c.name in names), **changes
    )


@pytest.fixture(scope="module")
def from_raw():
    return trunk.simulated(0)


@pytest.mark.parametrize(
    ("a", "delay"), [((1, -1.64, 0.66), 0), ((1, -1.8, 0.83), 2), ((1, -0.93), 3)]
)
def test_model_one_recovers_a_known_system(a, delay):
    stresses = np.linspace(40, 90, 14)
    model = myogauge.calibrate_trunk([known(stresses, a, delay)], None, "I", order=len(a) - 1)
    assert model.stresses_n_cm2 == pytest.approx(stresses, rel=0.02)
    assert model.dynamics.a == pytest.approx(a[1:], abs=0.01)
    assert model.dynamics.delay_steps == delay
    assert model.about["warnings"] == []


@pytest.mark.long
def test_standard_errors_match_the_scatter_over_repeats():
    fits = [
        myogauge.calibrate_trunk([known(noise_nm=4, seed=s)], None, delay_s=0) for s in range(25)
    ]
    scatter = np.std([fit.stresses_n_cm2 for fit in fits], axis=0)
    stated = np.mean([list(fit.about["stress_error_n_cm2"].values()) for fit in fits], axis=0)
    assert np.mean(stated / scatter) == pytest.approx(1, abs=0.25)


@pytest.mark.long
def test_raw_emg_gives_the_stresses_and_predicts_other_tasks(from_raw):
    assert trunk.stress_error(from_raw) <= trunk.STRESS_TARGET
    assert np.mean(trunk.other_task_cvs(from_raw, 0)) <= trunk.CV_TARGET
    assert from_raw.dynamics.time_constants_s == pytest.approx(synthetic.TIME_CONSTANTS_S, rel=0.3)


@pytest.mark.long
def test_model_three_repeats_better_than_model_one_on_correlated_inputs():
    tasks = [synthetic.exertions(independence=0.02, seed=seed) for seed in (1, 2, 3)]
    free, tied = (
        myogauge.calibrate_trunk(tasks, trunk.maximal(0), structure, delay_s=0).about
        for structure in ("I", "III")
    )
    assert 2 * tied["mean_variation"] < free["mean_variation"]


def test_a_negative_stress_is_warned_of_or_forbidden():
    task = known(np.r_[-30, np.full(13, 60.0)])
    free, bounded = (myogauge.calibrate_trunk([task], None, "I", non_negative=b) for b in (0, 1))
    assert "RAR is negative" in free.about["warnings"][0]
    assert min(bounded.stresses_n_cm2) == bounded.stresses_n_cm2[0] == 0


def test_an_idle_axis_and_an_idle_group_are_warned_of():
    def symmetric_back(u):
        return np.where(np.arange(14) >= 6, np.repeat(u[:, ::2], 2, axis=1), 0.1)

    model = myogauge.calibrate_trunk([known(change=symmetric_back)], None)
    assert {"My.", "Mz.", "RAR,"} <= {
        w.split()[4] for w in model.about["warnings"] if "excite" in w
    }


@pytest.mark.parametrize("align", [2.0, "go", "stamps"])
def test_moments_in_another_file_are_lined_up(align):
    whole, names, span_s = known(), [muscle.name for muscle in MUSCLES], np.array([0, 20.0])
    emg = only(whole, names, markers=(Marker(5, "Go"),), stamps=(span_s, span_s + 1000))
    later = tuple(replace(c, source=c.samples[200::4], fs_hz=25) for c in whole.channels[14:])
    moments = Recording(later, markers=(Marker(3, "go"),), stamps=(span_s, span_s + 1002))
    assert myogauge.calibrate_trunk([TrunkTrial(emg, "t", moments, align)], None).about["cv"] < 0.01


def test_disc_load_of_a_steady_effort_in_a_saved_model_of_version_1():
    """Half of 50 N/cm² on 10 cm² pulls 250 N, 5 cm behind the disc, along (0, 0.6, -0.8)."""
    model = myogauge.load_trunk_model(Path(__file__).with_name("model_v1.json"))
    steady = Recording((Channel("back", "emg", None, 100, np.full(300, 0.5)),))
    found = myogauge.predict_trunk(model, steady, upper_mass_kg=40).to_dict()
    assert found["peak_compression_n"] == pytest.approx(200 + 40 * 9.80665)
    assert found["peak_shear_n"] == pytest.approx(150)
    assert found["peak_moments_nm"] == pytest.approx({"Mx": 10})
    assert (found["cv"], found["mean_co_contraction"]) == (None, pytest.approx(0))


@pytest.mark.parametrize(
    ("recording", "complaint"),
    [
        (only(known(), ["RAR", "RAL"]), "lacks a moment"),
        (only(known(), ["Mx"]), "none of the muscles"),
        (synthetic.exertions(["flexion"] * 3), "not an envelope"),
    ],
)
def test_an_unusable_trial_is_explained(recording, complaint):
    with pytest.raises(InputError, match=complaint):
        myogauge.calibrate_trunk([recording], None)


@pytest.mark.long
def test_the_sixteen_channel_wearable_gives_the_files_compression_live(from_raw):
    task = synthetic.exertions(["extension"], each_s=2, seed=77)
    played = myogauge.Simulated(task, math.inf, "pico2w-ads1299")
    readings = myogauge.record(played, monitors=[myogauge.LiveTrunk(from_raw)]).readings
    expected = myogauge.predict_trunk(from_raw, task).to_dict()["peak_compression_n"]
    assert max(r.values["compression_n"] for r in readings) == pytest.approx(expected, rel=0.03)


@pytest.mark.long
def test_real_lifts_are_predicted_with_a_warning(data_dir):
    loads, models = zip(*trunk.lifts(data_dir), strict=True)
    r2 = [load.r2["Mx"] for load in loads]
    assert min(r2) >= trunk.LEAST_R2
    assert np.mean(r2) >= trunk.MEAN_R2
    assert all("not physiological" in " ".join(model.about["warnings"]) for model in models)
    assert not any(load.doubts for load in loads)
