from hypothesis import given
from hypothesis import strategies as st

from myogauge_firmware.backlog import Backlog

WINDOW, REPETITION = b"\x80" * 94, b"\x81" * 94  # With its number and length, each takes 100.


def held(backlog):
    found, number = {}, 0
    while entry := backlog.first_after(number):
        number, found[entry[0]] = entry[0], bytes(entry[1])
    return found


def test_a_full_backlog_thins_windows_before_any_repetition():
    backlog = Backlog(bytearray(800))
    for record in [WINDOW, WINDOW, WINDOW, REPETITION] * 2 + [WINDOW]:
        backlog.add(record)
    assert list(held(backlog)) == [2, 4, 5, 7, 8, 9]


def test_a_backlog_of_repetitions_drops_its_oldest():
    backlog = Backlog(bytearray(350))
    for _ in range(5):
        backlog.add(REPETITION)
    assert list(held(backlog)) == [3, 4, 5]


@given(st.lists(st.binary(min_size=1, max_size=40) | st.integers(0, 40), max_size=60))
def test_it_holds_what_a_dictionary_would_while_there_is_room(actions):
    backlog, expected = Backlog(bytearray(200)), {}
    for action in actions:
        if isinstance(action, int):
            backlog.acknowledge(min(action, backlog.last_number))
            expected = {number: r for number, r in expected.items() if number > action}
        elif sum(6 + len(r) for r in [action, *expected.values()]) <= 200:
            backlog.add(action)
            expected[backlog.last_number] = action
        assert held(backlog) == expected
