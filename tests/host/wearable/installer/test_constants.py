import pytest

from myogauge._wearable.installer.constants import with_const


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("RATE_HZ = 2000\nprint(RATE_HZ)", "RATE_HZ = const(2000)\nprint(RATE_HZ)"),
        ("_FLOOR = -0.5", "_FLOOR = const(-0.5)"),
        ("OFF, ON = range(2)", "OFF = const(0)\nON = const(1)"),
    ],
)
def test_a_number_that_is_bound_once_becomes_const(source, expected):
    assert with_const(source) == expected


@pytest.mark.parametrize(
    "source",
    [
        "count = 0",
        "NAME = 'biceps'",
        "LIMIT = 1\nLIMIT = 2",
        "def early():\n    return _LIMIT\n_LIMIT = 1",
        "N = 1\ndef shadow(N):\n    return N",
    ],
)
def test_anything_else_is_left_as_it_is(source):
    assert with_const(source) == source
