"""Each kind of protocol, followed by the simulated wearer, ends in its saved result."""

import json
import math
import re
from dataclasses import replace

import pytest

import myogauge
from myogauge import InputError, Settings
from myogauge._session.guide.guide import Guide
from myogauge._session.guide.protocol import bundled, load_protocol
from myogauge._session.station import Station


def follow(protocol, folder, station=None, speed=math.inf):
    station = station or Station("", is_attended=False)
    return Guide(protocol, folder, None, Settings(), speed).run(station)


def shortened(name, places, seconds=None):
    protocol = load_protocol(name)
    steps = [protocol.steps[k] for k in places]
    steps[-1] = replace(steps[-1], seconds=seconds or steps[-1].seconds)
    return replace(protocol, steps=tuple(steps))


def test_every_bundled_protocol_loads():
    assert [len(load_protocol(name).steps) for name in ("ladder", "trunk")] == [19, 20]
    assert all(load_protocol(name).steps for name in bundled())


@pytest.mark.long
def test_the_electrode_check_and_a_set(tmp_path):
    assert follow(load_protocol("electrodes"), tmp_path / "a")[0].endswith("Good.")
    assert follow(load_protocol("set"), tmp_path / "b")[0].startswith(
        "10 repetitions: fatigue, level"
    )
    with pytest.raises(myogauge.OutputError, match="another protocol"):
        follow(load_protocol("mvc"), tmp_path / "a")
    with pytest.raises(myogauge.OutputError, match="by the simulated wearer"):
        Guide(load_protocol("electrodes"), tmp_path / "a", object(), Settings())


@pytest.mark.long
def test_a_grip_trial_ends_in_a_verdict_and_a_fresh_model(tmp_path):
    assert "tired" in follow(shortened("grip", [0, 2], seconds=70), tmp_path)[0]
    assert myogauge.load_fresh_model(tmp_path / "fresh.json").recipe.task == "isometric"


@pytest.mark.long
def test_the_trunk_ends_in_a_model_with_the_wearers_stresses(tmp_path):
    protocol = shortened("trunk", range(7), seconds=9)
    pulse = load_protocol("trunk").steps[11]
    said = follow(replace(protocol, steps=(*protocol.steps, pulse)), tmp_path)
    missed = re.match(r"One push at 60 %: extension: missed by (\d+) %", said[-2])
    assert int(missed[1]) < 15
    model = myogauge.load_trunk_model(tmp_path / "trunk.json")
    assert model.about["stress_n_cm2"]["ESLR"] == pytest.approx(55, rel=0.15)


def test_a_step_cut_short_does_not_count_and_a_later_run_goes_on(tmp_path):
    protocol, station = shortened("mvc", [0, 1]), Station("", is_attended=False)
    protocol = replace(protocol, steps=tuple(replace(step, rest_s=0) for step in protocol.steps))

    def leave_in_the_second_step():
        if (station.live.prompt.step, station.live.prompt.phase) == (1, "recording"):
            station.command("close")

    station.on_tick.append(leave_in_the_second_step)
    assert follow(protocol, tmp_path, station, speed=4) is None
    follow(protocol, tmp_path)
    assert sorted(path.stem for path in tmp_path.glob("*.myolog")) == [
        "01-maximal",
        "02-maximal",
        "02-maximal-2",
    ]
    assert json.loads((tmp_path / "mvc.json").read_text())["efforts"] == pytest.approx(
        [300] * 2, 0.05
    )


def test_a_progress_file_of_version_1_is_taken_up(tmp_path):
    progress = {"protocol": "Maximal strength", "logs": {"1": "old.myolog"}}
    (tmp_path / "progress.json").write_text(
        json.dumps({"format": "myogauge progress", "version": 1, **progress})
    )
    (tmp_path / "old.myolog").write_text("not a log")
    with pytest.raises(InputError, match=r"old\.myolog"):
        follow(shortened("mvc", [0]), tmp_path)
