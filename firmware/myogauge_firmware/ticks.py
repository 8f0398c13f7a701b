"""MicroPython's millisecond clock, which wraps after twelve days."""

_MASK = (1 << 30) - 1


def ms_between(earlier: int, later: int) -> int:
    return (later - earlier) & _MASK
