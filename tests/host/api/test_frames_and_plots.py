import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import myogauge
from myogauge import Channel, InputError, Recording, Settings, _synthetic, analyze
from myogauge._synthetic import trunk
from myogauge._synthetic.samples import sample


@pytest.fixture(scope="module")
def results(curls, profile):
    task = trunk.exertions(list(trunk.DIRECTIONS), each_s=1.5)
    model, hold = (
        myogauge.calibrate_trunk(task, task),
        analyze(sample("hold"), Settings(profile=profile)),
    )
    return {
        "recording": sample("check"),
        "set": analyze(curls, Settings(model="biceps-curl")),
        "hold": hold,
        "band": myogauge.check_band(hold.windows["synthetic"]),
        "profile": profile,
        "strength": myogauge.estimate_strength(
            myogauge.Trial(sample("hold"), load=150), Settings(model="biceps-hold")
        ),
        "fsi": myogauge.fsi(_synthetic.glove("isometric", (0.9, 0.2), duration_s=25), "force"),
        "model": model,
        "load": myogauge.predict_trunk(model, task),
    }


@pytest.mark.parametrize(
    ("kind", "figures", "column"),
    [
        ("recording", "signals", "force"),
        ("set", "course, signal, slopes, poles, forecast", "reps_left"),
        ("hold", "course, signal, slopes, forecast, endurance, curves", "fatigue"),
        ("band", "endurance", "trend"),
        ("profile", "curves", "mf_hz"),
        ("strength", "holds", "endurance_s"),
        ("fsi", "fsi, muscles", "fsi"),
        ("model", "stresses", "stress_n_cm2"),
        ("load", "load, moments", "compression_n"),
    ],
)
def test_each_result_has_a_short_repr_a_table_and_its_figures(results, kind, figures, column):
    result = results[kind]
    assert len(repr(result)) < 160
    assert result.to_frame()[column].mean() > 0
    assert isinstance(result.plot(), Figure)
    with pytest.raises(InputError, match=f"Choose from: {figures}.$"):
        result.plot("pie")


def test_a_frames_columns_are_the_json_keys(results):
    analysis = results["set"]
    for row, rep in zip(analysis.to_frame("reps").iloc, analysis.to_dict()["reps"], strict=True):
        fields = {**rep.pop("channels")["synthetic"], **rep, "flags": ""}
        fields["reps_left"] = rep["reps_left"]["value"]
        assert {key: row[key] for key in fields} == fields
    assert set(analysis.to_dict()["windows"]["synthetic"][0]) < set(analysis.to_frame("windows"))
    assert analysis.to_frame("windows")["force"].dtype == float


@pytest.mark.parametrize("force_hz", [1000, 100, 148.15])
def test_a_recordings_frame_is_a_recording_again(curls, force_hz):
    samples = curls.emg[0].samples.copy()
    samples[:10] = samples[500:600] = np.nan
    force = Channel("grip", "force", "N", force_hz, np.sin(np.arange(1000.0)))
    channels = (replace(curls.emg[0], source=samples), force)
    back = myogauge.as_recording(Recording(channels).to_frame()).channels
    for got, sent in zip(back, channels, strict=True):
        assert (got.name, got.kind, got.unit) == (sent.name, sent.kind, sent.unit)
        assert got.fs_hz == pytest.approx(sent.fs_hz)
        np.testing.assert_array_equal(got.samples, sent.samples)


def test_the_most_tired_channel_leads_and_not_the_loudest():
    fresh, tired = (_synthetic.pulls([(0, 2), (0.5, 25)], tiring=t).emg[0] for t in (0, 1))
    both = (replace(fresh, name="loud", source=5 * fresh.samples), replace(tired, name="tired"))
    analysis = analyze(Recording(both), Settings("hold"))
    assert analysis.leading_channel == "tired"
    assert analysis.plot().get_suptitle().endswith("tired")
    drawn = analysis.plot(channel="loud").axes[0].lines[0].get_ydata()
    assert list(drawn) == [window.ea for window in analysis.windows["loud"]]


def test_without_pandas_the_remedy_is_named(curls, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(InputError, match="pip install pandas"):
        curls.to_frame()
