import json
import math

import pytest

import myogauge
from myogauge import Correction
from myogauge._cli import main
from myogauge._synthetic.samples import sample


@pytest.fixture
def add(library, anna, curls):
    def add(day, count, gain=1, **details):
        details = {"exercise": "curl", "load": 10, "side": "left"} | details
        when = f"2025-03-{day:02}T12:00"
        return library.import_session(anna, curls(count, gain), started_utc=when, **details)

    return add


def test_only_like_is_compared_with_like(library, anna, add):
    add(9, 6, exercise=" CURL")
    add(2, 4)
    add(2, 5)
    for other in ({"load": 12}, {"side": "right"}, {"exercise": "row"}, {"kind": "reference"}):
        add(5, 4, **other)
    trends = library.trends(anna)
    assert [[day["reps"] for day in each["days"]] for each in trends] == [[5, 6], [4], [4], [4]]
    assert [day["date"] for day in trends[0]["days"]] == ["2025-03-02", "2025-03-09"]


def test_a_hold_is_not_compared_with_a_set(library, anna, add, tmp_path):
    add(2, 4)
    myogauge.export(sample("hold").crop(0, 30), tmp_path / "hold.bdf", "bdf")
    library.import_session(anna, tmp_path / "hold.bdf", exercise="curl", load=10, side="left")
    assert [each["kind"] for each in library.trends(anna)] == ["hold", "reps"]


def test_a_reference_counts_only_on_its_own_day_and_side(library, anna, add):
    work = add(2, 4)
    add(3, 4, 3, kind="reference")
    add(2, 4, 3, kind="reference", side="right")
    assert library.analyze(work.id).reference_ea == {}
    own = add(2, 4, kind="reference")
    share = library.trends(anna)[0]["days"][0]["ea_share"]
    library.delete_session(own.id)
    add(2, 4, 2, kind="reference")
    # The same signal at twice the size.
    assert library.trends(anna)[0]["days"][0]["ea_share"] == pytest.approx(share / 2, rel=0.01)
    table = library.analyze(work.id).to_frame("sets")
    assert table["ea_share"][0] == pytest.approx(share / 2, rel=0.01)


def test_a_correction_from_outside_reaches_the_trend(library, anna, add):
    session = add(2, 5)
    myogauge.correct(session.path, Correction("remove_rep", 3))
    assert library.trends(anna)[0]["days"][0]["reps"] == 4
    assert len(library.undo(session.id).reps) == 5
    assert library.session(session.id).summary["reps"] == 5
    assert myogauge.analyze_study(library.folder).to_frame()["person"].tolist() == ["Anna Quill"]


def test_earlier_sets_to_failure_and_a_profile_are_used_unasked(library, anna, add, tmp_path):
    session = add(2, 5)
    assert library.settings(anna, "curl").model is None
    library.correct(session.id, Correction("failure"))
    own = library.settings(anna, "Curl", load=10)
    assert own.model.about["sets"] == 1
    assert library.settings(anna, "curl", load=20).model is None
    assert library.settings(anna, "row").model is None
    assert library.settings(library.add_person("Ben").id, "curl").model is None
    later = library.import_session(anna, session.path, settings=own)
    assert library.analyze(later.id).settings.model.about == own.model.about

    profile = __file__.rpartition("session")[0] + "methods/forecasting/profile_v1.json"
    library.add_calibration(anna, profile, "profile")
    assert (
        library.settings(anna, "hold", "hold").profile.name == myogauge.load_profile(profile).name
    )
    with pytest.raises(myogauge.InputError, match="not a Myogauge trunk model"):
        library.add_calibration(anna, profile, "trunk")


def test_a_recorded_log_is_an_ordinary_one(library, anna, curls):
    session = library.new_session(anna, exercise="curl")
    assert library.trends(anna) == []
    myogauge.record(myogauge.Simulated(curls(4), speed=math.inf), session.path)
    # As after a kill, nobody has asked for its analysis.
    assert myogauge.Library(library.folder).trends(anna)[0]["days"][0]["reps"] == 4
    assert len(library.correct(session.id, Correction("remove_rep", 3)).reps) == 3
    assert len(myogauge.analyze(session.path).reps) == 3


def test_the_command_sets_left_against_right_on_a_day_with_both(library, add, tmp_path, capsys):
    add(2, 4)
    add(2, 5, side="right")
    add(9, 6)
    command = ["history", "anna quill", "--library", str(library.folder)]
    assert main([*command, "--json", "--out", str(tmp_path / "anna.html")]) == 0
    assert [each["side"] for each in json.loads(capsys.readouterr().out)["trends"]] == [
        "left",
        "right",
    ]
    page = (tmp_path / "anna.html").read_text("utf-8")
    assert "from 4 on 2025-03-02 to 6 on 2025-03-09" in page
    assert "<td>Repetitions</td><td>4</td><td>5</td><td>-1</td>" in page
    assert main(command) == 0
    assert "Left against right: curl, 10, 2025-03-02" in capsys.readouterr().out
    library.add_person("Anna Quill")
    assert main(command) == 2
