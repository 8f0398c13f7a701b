from tools.validation import counts


def test_curls_are_nearly_always_exact_and_never_more_than_one_off(data_dir):
    errors = [abs(count.error) for count in counts.curls(data_dir)]
    assert len(errors) == 31
    assert errors.count(0) >= 28
    assert max(errors) <= 1


def test_clipped_lifts_of_two_bursts_are_within_two(data_dir):
    errors = [abs(count.error) for count in counts.clipped_lifts(data_dir)]
    assert len(errors) == 4
    assert max(errors) <= 2


def test_easy_curls_are_exact(data_dir):
    assert [count.found for count in counts.easy_curls(data_dir)] == [10, 13, 11]


def test_clean_bursts_are_exact(data_dir):
    assert [count.found for count in counts.bursts(data_dir)] == [30]
