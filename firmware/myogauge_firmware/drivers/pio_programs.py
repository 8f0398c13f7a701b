"""The programs of the PIO state machines, which keep time while the processor cannot."""

# The assembler supplies the instructions' names as it runs each function.
# ruff: noqa: F821
# mypy: ignore-errors

from rp2 import PIO, asm_pio

# CS of the first chip, SCLK, DIN and CS of the second.
_BUS_IDLE = (PIO.OUT_HIGH, PIO.OUT_LOW, PIO.OUT_LOW, PIO.OUT_HIGH)


@asm_pio(
    out_init=_BUS_IDLE,
    set_init=_BUS_IDLE,
    sideset_init=PIO.OUT_LOW,
    out_shiftdir=PIO.SHIFT_RIGHT,
    autopush=True,
    push_thresh=8,
)
def read_ads129x() -> None:
    """After each fall of DRDY, read the chips in SPI mode 1, at four cycles a bit.

    It is given one word. From the right, that has twelve bits for each chip: eight for the
    number of bits to read less one, and four for the bus's levels that select the chip.
    """
    pull().side(0)
    mov(y, osr).side(0)
    label("frame")
    mov(osr, y).side(0)
    wait(1, pin, 5).side(0)
    wait(0, pin, 5).side(0)
    wrap_target()
    out(x, 8).side(0)
    jmp(not_x, "frame").side(0)
    out(pins, 4).side(0)[1]
    label("bit")
    nop().side(1)[1]
    in_(pins, 1).side(0)
    jmp(x_dec, "bit").side(0)
    nop().side(0)[15]  # CS must outlast SCLK by four of the chip's clocks.
    set(pins, 0b1001).side(0)


@asm_pio(sideset_init=PIO.OUT_LOW)
def read_hx711() -> None:
    """After each fall of DOUT, give 25 pulses, and push DOUT's level after each."""
    wrap_target()
    wait(1, pin, 0).side(0)
    wait(0, pin, 0).side(0)
    set(x, 24).side(0)
    label("bit")
    nop().side(1)[1]
    in_(pins, 1).side(0)
    jmp(x_dec, "bit").side(0)
    push(noblock).side(0)
