import json
from pathlib import Path

import pytest

import myogauge
from myogauge import InputError, OutputError

SAMPLES = Path(__file__).parent


def test_version_1_samples_open():
    model = myogauge.load_model(SAMPLES / "model_v1.json")
    assert (model.b0, model.b1, model.band_hz) == (-40, 80, (20, 450))
    profile = myogauge.load_profile(SAMPLES / "profile_v1.json")
    assert profile.relative(155) == 0.5
    assert profile.muscles["biceps"].fresh(0.5) == (450, 85)
    assert profile.muscles["biceps"].hold_model.endurance_s(0.5) == 80


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"version": 1', '"version": 2', "Upgrade"),
        ("myogauge forecast model", "myogauge profile", "It is a myogauge profile"),
        ('"b0": -40', '"b0": NaN', "b0' should be a finite number"),
        ('"b0": -40', '"b0": "x"', "damaged"),
        ('"reach": 0.1', '"reach": 0', "damaged"),
        ('"poles"', '"other"', "damaged"),
    ],
)
def test_a_newer_or_damaged_model_is_named_as_such(tmp_path, old, new, complaint):
    path = tmp_path / "model.json"
    path.write_text((SAMPLES / "model_v1.json").read_text().replace(old, new))
    with pytest.raises(InputError, match=complaint):
        myogauge.load_model(path)


def test_saving_replaces_nothing_unasked(tmp_path):
    model, path = myogauge.load_model("biceps-hold"), tmp_path / "mine.json"
    path.write_text("mine")
    with pytest.raises(OutputError, match="overwrite=True"):
        myogauge.save(model, path)
    assert path.read_text() == "mine"
    myogauge.save(model, path, overwrite=True)
    assert json.loads(path.read_text())["parameters"] == model.to_dict()
    assert list(tmp_path.iterdir()) == [path]
