"""What ``machine.WDT`` leaves out on the RP2350: stopping it, and knowing where it bit."""

import machine

_CONTROL_CLEAR = 0x400DB000  # The alias of CTRL that clears the bits written to it.
_SCRATCH_0 = 0x400D800C
_SCRATCH_4 = 0x400D801C
_ENABLE = 1 << 30
# The Pico SDK leaves this when it starts the watchdog, and wipes it for a deliberate restart.
_ARMED = 0x6AB73121


def has_bitten() -> bool:
    """Ask before the watchdog is started. ``reset_cause`` alone also blames ``machine.reset``."""
    return machine.reset_cause() == machine.WDT_RESET and machine.mem32[_SCRATCH_4] == _ARMED


def note() -> int:
    """The number that was last kept. It outlasts a reset, and is 0 after power-on."""
    return int(machine.mem32[_SCRATCH_0])


def keep_note(number: int) -> None:
    machine.mem32[_SCRATCH_0] = number


def stop() -> None:
    """Feeding it from a timer would not do: mpremote's soft reset stops every timer."""
    machine.mem32[_CONTROL_CLEAR] = _ENABLE
    machine.mem32[_SCRATCH_4] = 0
