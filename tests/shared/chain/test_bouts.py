"""Sets, holds and what is neither, through the whole chain."""

import numpy as np
import pytest

import myogauge
from tests.signals import RATE_HZ, muscle, repetitions, rest, times


def analyze(*parts, task="reps", unit="uV", fs_hz=RATE_HZ):
    return myogauge.analyze(np.concatenate(parts), myogauge.Settings(task), fs_hz=fs_hz, unit=unit)


def work(analysis):
    assert len(analysis.reps) == sum(each.reps for each in analysis.sets)
    assert [each.number for each in analysis.sets] == list(range(1, len(analysis.sets) + 1))
    return [each.reps or "hold" for each in analysis.sets]


def test_sets_and_holds_are_told_apart_and_timed():
    found = analyze(
        rest(3), repetitions(5), rest(20), muscle(25), rest(20), repetitions(4), rest(2)
    )
    assert work(found) == [5, "hold", 4]
    spans_s = [(each.start_s, each.end_s) for each in found.sets]
    np.testing.assert_allclose(spans_s, [(3, 18), (38, 63), (83, 95)], atol=1)


@pytest.mark.parametrize("task", ["reps", "hold"])
def test_handling_the_weight_is_no_part_of_a_hold(task):
    taking_up = [rest(2), muscle(1.5), rest(1), muscle(8) / 6]
    putting_down = [muscle(3) / 8, muscle(1.5), muscle(20) / 8]
    found = analyze(*taking_up, muscle(30), *putting_down, task=task)
    assert work(found) == ["hold"]
    assert (found.sets[0].start_s, found.sets[0].end_s) == pytest.approx((12.5, 42.5), abs=1)


@pytest.mark.parametrize("wait_s", [3, 14, 30])
def test_twitches_and_carrying_the_weight_are_no_part_of_a_set(wait_s):
    twitch = muscle(0.8) / 4
    assert work(
        analyze(rest(3), twitch, rest(wait_s), repetitions(5), rest(20), twitch, rest(2))
    ) == [5]
    assert work(analyze(muscle(wait_s) / 8, repetitions(5), muscle(wait_s) / 8)) == [5]


def test_a_lone_repetition_counts():
    assert work(analyze(rest(3), muscle(10), rest(20))) == [1]


def test_a_hold_outlasts_a_gap_but_not_a_rest():
    gap = np.full(3 * RATE_HZ, np.nan)
    assert work(analyze(rest(2), muscle(20), gap, muscle(20))) == ["hold"]
    assert work(analyze(rest(2), muscle(20), rest(5), muscle(20))) == ["hold", "hold"]


def uneven():
    return np.concatenate([part for s in (1, 5, 1, 4, 1, 6) for part in (rest(s), muscle(1.5))])


def shallow():
    samples = muscle(40)
    return samples * (1 + 0.2 * np.sin(2 * np.pi * times(samples) / 3))


@pytest.mark.parametrize(
    ("doubt", "make"),
    [
        (None, lambda: analyze(repetitions(4), rest(5), repetitions(4))),
        (None, lambda: analyze(rest(2), muscle(40))),
        ("one every 1.1 s", lambda: analyze(repetitions(10, 1.1))),
        ("merged", lambda: analyze(repetitions(4), repetitions(1, 6), repetitions(4))),
        ("no rhythm", lambda: analyze(uneven(), rest(2))),
        ("too shallow", lambda: analyze(rest(2), shallow())),
        ("--unit", lambda: analyze(repetitions(5), unit="mV")),
        ("--unit", lambda: analyze(repetitions(5) / 1000)),
        ("--fs", lambda: analyze(repetitions(5), fs_hz=RATE_HZ / 8)),
    ],
)
def test_a_doubtful_count_says_so(doubt, make):
    warnings = " ".join(make().warnings)
    assert doubt in warnings if doubt else not warnings
