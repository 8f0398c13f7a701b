import pytest

from tools.validation import counts


def test_curls_are_nearly_always_exact_and_never_more_than_one_off(data_dir):
    errors = [abs(count.error) for count in counts.curls(data_dir)]
    assert len(errors) == 31
    assert errors.count(0) >= 28
    assert max(errors) <= 1


@pytest.mark.long
def test_clipped_lifts_of_two_bursts_are_within_two(data_dir):
    errors = [abs(count.error) for count in counts.clipped_lifts(data_dir)]
    assert len(errors) == 4
    assert max(errors) <= 2


def test_easy_curls_are_exact(data_dir):
    assert [count.found for count in counts.easy_curls(data_dir)] == [10, 13, 11]


def test_clean_bursts_are_exact(data_dir):
    assert [count.found for count in counts.bursts(data_dir)] == [30]


def test_other_exercises_are_counted(data_dir):
    sample = counts.exercises(data_dir, "knee-[ef]*/N*") + counts.exercises(data_dir, "*/g1*")
    errors = [abs(count.error) for count in sample]
    assert errors.count(0) >= counts.LEAST_EXACT * len(errors) > 20
    assert max(errors) <= 1


def test_fast_repetitions_are_doubted(data_dir):
    assert [count.is_doubted for count in counts.exercises(data_dir, "running/*")] == [True] * 2


def test_holds_are_found_and_timed(data_dir):
    assert counts.holds(data_dir, step=11) == [(True, True)] * 9


def test_rest_before_a_set_does_not_change_its_count(data_dir):
    path = data_dir / "exercises" / "wrist" / "EXT_1.edf"
    assert counts.counts_after_rests(path, (0, 12, 14, 60)) == [5] * 4
