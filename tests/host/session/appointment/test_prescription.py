from dataclasses import replace

import pytest

from myogauge import Forecast, InputError, SetResult, Settings
from myogauge._session.appointment import Prescription

TIRING = SetResult(1, "reps", 2.0, 22.0, 8, "fatigue", 0.6, 0.2, "biceps", {})


@pytest.mark.parametrize(
    ("limit", "short_of_it", "words"),
    [
        ({"reps": 8}, {"reps": 7}, "8 repetitions"),
        ({"duration_s": 20}, {"end_s": 21.9}, "20 s"),
        ({"level": 0.6}, {"level": 0.59}, "fatigue level 0.6"),
        ({"level": 0.6}, {"level": None}, "fatigue level 0.6"),
        ({"level": 0.6}, {"verdict": "undecided"}, "fatigue level 0.6"),
        ({"mf_drop": 0.2}, {"mf_drop": 0.19}, "an MF drop of 20 %"),
        ({"mf_drop": 0.2}, {"verdict": "none"}, "an MF drop of 20 %"),
    ],
)
def test_the_cue_comes_at_the_limit_and_not_before(limit, short_of_it, words):
    prescription = Prescription(limits=limit)
    assert prescription.cue(TIRING, None) == words
    assert prescription.cue(replace(TIRING, **short_of_it), None) is None
    assert prescription.cue(None, None) is None


def test_repetitions_left_count_as_they_are_shown():
    prescription = Prescription(limits={"reps_left": 2})
    assert prescription.cue(TIRING, Forecast(2.4, 1, 4)) == "2 repetitions left"
    assert prescription.cue(TIRING, Forecast(2.6, 1, 4)) is None
    assert prescription.cue(TIRING, None) is None
    # The forecast is still the last set's until this one has a repetition.
    assert prescription.cue(replace(TIRING, reps=0), Forecast(0, 0, 1)) is None


def test_any_one_limit_ends_a_set_and_without_one_nothing_does():
    assert Prescription(limits={"reps": 9, "level": 0.5}).cue(TIRING, None) == "fatigue level 0.5"
    assert Prescription().cue(TIRING, Forecast(0, 0, 1)) is None


@pytest.mark.parametrize(
    "choices",
    [
        {"sets": 0},
        {"sets": 21},
        {"rest_s": -1},
        {"beat_s": 0.1},
        {"limits": {"mf_drop": 20}},
        {"limits": {"level": float("nan")}},
        {"limits": {"boredom": 1}},
    ],
)
def test_a_prescription_that_no_one_can_mean_is_refused(choices):
    with pytest.raises(InputError, match="Give"):
        Prescription(**choices)


@pytest.mark.parametrize(
    ("limit", "task", "cause"),
    [("reps", "hold", "no repetitions"), ("reps_left", "reps", "need a forecast")],
)
def test_a_limit_that_could_never_give_its_cue_is_refused(limit, task, cause):
    with pytest.raises(InputError, match=cause):
        Prescription(limits={limit: 2}).check(Settings(task))
