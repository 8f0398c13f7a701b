import math
import pickle

import numpy as np
import pandas as pd
import pytest

import myogauge
from myogauge import Channel, InputError, Marker, Recording, Settings, analyze, as_recording
from myogauge._api.messages import for_programs

NOISE = np.random.default_rng(0).normal(0, 100, 3000)
TIMES_S = np.arange(3000) / 1000


@pytest.mark.parametrize(
    "form",
    [
        lambda x: x,
        list,
        pd.Series,
        lambda x: np.column_stack([x, x]),
        lambda x: np.vstack([x, x]),
        lambda x: pd.DataFrame({"biceps": x, "note": "rest"}),
    ],
)
def test_samples_in_any_form_give_the_recordings_own_results(curls, form):
    expected = [rep.channels["synthetic"].mf_hz for rep in analyze(curls).reps]
    found = analyze(form(curls.emg[0].samples), fs_hz=1000, unit="uV")
    assert [rep.channels[found.leading_channel].mf_hz for rep in found.reps] == pytest.approx(
        expected
    )
    assert len(expected) == 4


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"time": TIMES_S, "biceps (mV)": NOISE}),
        pd.DataFrame({"time (ms)": np.arange(3000), "biceps (mV)": NOISE}),
        pd.DataFrame({"biceps (mV)": NOISE}, TIMES_S),
        pd.DataFrame({"biceps (mV)": NOISE}, pd.date_range("2026", periods=3000, freq="ms")),
    ],
)
def test_a_dataframe_gives_its_rate_and_unit_and_is_not_changed(frame):
    (channel,) = as_recording(frame).channels
    assert (channel.name, channel.unit, channel.fs_hz) == ("biceps", "uV", pytest.approx(1000))
    assert channel.samples == pytest.approx(1000 * frame["biceps (mV)"].to_numpy())


def test_options_apply_to_a_recording_and_leave_it_unchanged():
    own = Recording(tuple(Channel(name, "emg", None, 1000, NOISE.copy()) for name in "ab"))
    (chosen,) = as_recording(own, emg="b", unit="mV").emg
    assert chosen.samples == pytest.approx(1000 * own.channels[1].samples)


def built(fs_hz=1000, samples=NOISE):
    return Recording((Channel("biceps", "emg", "uV", fs_hz, samples),))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: analyze(NOISE), "Give `fs_hz`"),
        (lambda: analyze(NOISE, fs_hz="fast"), "`fs_hz` is 'fast'. Give a number"),
        (lambda: analyze(NOISE, fs_hz=math.nan), "`fs_hz`"),
        (lambda: analyze(NOISE, fs_hz=100), "`fs_hz`"),
        (lambda: analyze(NOISE, fs_hz=1000, emg=["triceps"]), "`emg` 'triceps'"),
        (lambda: analyze(NOISE, 1000), "`settings` is 1000. Give a Settings"),
        (lambda: analyze(NOISE.reshape(10, 10, 30), fs_hz=1000), "shape"),
        (lambda: analyze(NOISE * 1j, fs_hz=1000), "real numbers"),
        (lambda: analyze([[1, 2], [3]], fs_hz=1000), "real numbers"),
        (lambda: analyze(None), "Give a path"),
        (lambda: analyze(pd.DataFrame({"note": ["a", "b"]}), fs_hz=1000), "numeric column"),
        (lambda: analyze(["a.csv", "b.csv"]), "analyze_study"),
        (lambda: analyze(built(math.nan)), "rate of nan"),
        (lambda: analyze(built(samples=NOISE.reshape(-1, 2))), "each column"),
        (lambda: analyze(Recording(built().channels[0])), "tuple of Channels"),
        (lambda: analyze("."), "analyze_study"),
        (lambda: myogauge.LiveTrunk("back.json"), "load_trunk_model"),
        (lambda: myogauge.LiveFsi("grip"), "'isometric'"),
        (lambda: myogauge.fsi(built(), "grip"), "`output` 'grip'"),
        (lambda: myogauge.compare({"on": [1], "off": [2]}), "`conditions`"),
        (lambda: myogauge.save(built(), "model.json"), "`fitted`"),
        (lambda: Settings(model="squat"), "biceps-curl"),
        (lambda: Settings(band_hz=20), "`band_hz` is 20"),
        (lambda: Settings(band_hz=(30, 400), model="biceps-curl"), r"`band_hz=\(20, 450\)`"),
        (lambda: built().crop(2, 1), "0 to 3"),
        (lambda: built().crop("1", 2), "0 to 3"),
    ],
)
def test_a_bad_argument_is_named_as_a_program_knows_it(call, message):
    with pytest.raises(InputError, match=message) as refusal:
        call()
    assert "--" not in str(refusal.value)


def test_a_misspelt_keyword_is_not_ignored():
    with pytest.raises(TypeError, match=r"takes no 'fs', only: .*fs_hz"):
        analyze(NOISE, fs=1000)


def test_the_name_of_a_users_file_is_not_taken_for_a_flag():
    message = "'a --fs' and b --fs.csv and c--fs need --fs."
    assert for_programs(message) == "'a --fs' and b --fs.csv and c--fs need `fs_hz`."


def test_a_crop_keeps_each_rate_and_counts_from_its_own_start():
    force = Channel("grip", "force", "N", 100, np.arange(300.0))
    whole = Recording((*built().channels, force), markers=(Marker(0.5, "a"), Marker(1.5, "b")))
    part = whole.crop(1, 2)
    assert list(part.emg[0].samples) == list(NOISE[1000:2000])
    assert list(part.channels[1].samples) == list(range(100, 200))
    assert part.markers == (Marker(0.5, "b"),)
    assert whole.crop(1).duration_s == whole.crop(1, 99).duration_s == 2


def test_functions_and_results_can_go_to_other_processes(curls):
    assert pickle.loads(pickle.dumps(analyze)) is analyze
    analysis = analyze(curls, Settings(model="biceps-curl"))
    assert pickle.loads(pickle.dumps(analysis)).to_dict() == analysis.to_dict()
