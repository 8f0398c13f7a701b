"""Appointments, carried out by the simulated wearable as the page would command them."""

import time
from contextlib import closing

import pytest

import myogauge
from myogauge import Settings, _synthetic
from myogauge._session.appointment import Appointment, Plan, Prescription
from myogauge._session.collect import Usb
from myogauge._wearable.device import Wearable
from myogauge._wearable.simulator import simulate


@pytest.fixture
def plan(tmp_path):
    library = myogauge.Library(tmp_path / "library")
    person = library.add_person("P01")

    def plan_of(**choices):
        return Plan(library, person.id, {"exercise": "curl"}, checks_electrodes=False, **choices)

    return plan_of


def wait_until(condition):
    deadline_s = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline_s
        time.sleep(0.02)


def carried_out(plan, activity="sets"):
    """The last prompt."""
    with closing(Appointment(plan, activity)) as appointment:
        live = appointment.station.live
        appointment.station.command("start")
        wait_until(lambda: live.prompt.action == "Finish" or live.prompt.problem)
        return live.prompt


def test_work_that_goes_on_after_the_cue_is_kept(plan):
    with simulate(_synthetic.repetitions(6), Settings(), 20) as url:
        planned = plan(source=Usb(url), prescription=Prescription(limits={"reps": 4}))
        assert "The cue came at 4 repetitions" in carried_out(planned).results[0]
    (session,) = planned.library.sessions()
    analysis = planned.library.analyze(session.id)
    (cue,) = analysis.markers
    assert len(analysis.reps) == 6
    assert cue.text == "Cue: 4 repetitions"
    assert cue.t_s > analysis.reps[3].end_s


def test_a_wearable_that_is_not_there_leaves_no_empty_session(plan, tmp_path):
    planned = plan(source=Usb(str(tmp_path / "no-port")))
    prompt = carried_out(planned)
    assert (prompt.action, "no-port" in prompt.problem) == ("Start", True)
    assert planned.library.sessions() == []


def test_a_set_from_the_button_becomes_a_session_once(plan):
    def has_a_set():
        with Wearable.connect(url) as wearable:
            return wearable.identity.stored_sets

    with simulate(_synthetic.repetitions(3), Settings(), None, button_presses_s=[0]) as url:
        wait_until(has_a_set)
        planned = plan(source=Usb(url))
        said = [carried_out(planned, "collect").text for _ in range(2)]
    assert said == ["1 set collected", "0 sets collected"]
    (session,) = planned.library.sessions()
    assert (session.exercise, session.summary["reps"]) == ("curl", 3)
