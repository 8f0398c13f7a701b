"""``time`` on the virtual clock."""

from .circuit import circuit

_MASK = 0x3FFFFFFF
# The ticks wrap two seconds after power-on, not after twelve days as on a board.
_FIRST_WRAP_MS = 2000


def ticks_ms() -> int:
    return (circuit.now_us // 1000 - _FIRST_WRAP_MS) & _MASK


def ticks_diff(later: int, earlier: int) -> int:
    span = (later - earlier) & _MASK
    return span if span <= _MASK // 2 else span - _MASK - 1


def sleep_us(span_us: int) -> None:
    circuit.wait(span_us)


def sleep_ms(span_ms: int) -> None:
    circuit.wait(1000 * span_ms)
