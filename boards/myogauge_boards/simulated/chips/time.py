"""``time`` on the virtual clock."""

from .circuit import TICKS_MASK, circuit

_HALF_PERIOD = TICKS_MASK // 2


def ticks_ms() -> int:
    return circuit.ticks_ms


def ticks_us() -> int:
    return circuit.ticks_us


def ticks_add(ticks: int, span: int) -> int:
    return (ticks + span) & TICKS_MASK


def ticks_diff(later: int, earlier: int) -> int:
    span = (later - earlier) & TICKS_MASK
    return span if span <= _HALF_PERIOD else span - TICKS_MASK - 1


def sleep_us(span_us: int) -> None:
    """On a Pico this is a busy wait."""
    circuit.wait(span_us)


def sleep_ms(span_ms: int) -> None:
    circuit.slept_us += 1000 * span_ms
    circuit.wait(1000 * span_ms)
