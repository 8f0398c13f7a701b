"""The registers of one ADS1299 or ADS1298 (Texas Instruments SBAS499 and SBAS459)."""

import time

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

    from .ads_bus import AdsBus

_RESET = const(0x06)
_RDATAC = const(0x10)
_SDATAC = const(0x11)
_RREG = const(0x20)
_WREG = const(0x40)

_ID = const(0x00)
_CONFIG1 = const(0x01)
_CONFIG2 = const(0x02)
_CONFIG3 = const(0x03)
_LOFF = const(0x04)
_CH1SET = const(0x05)
_BIAS_SENSP = const(0x0D)
_BIAS_SENSN = const(0x0E)
_LOFF_SENSP = const(0x0F)
_LOFF_SENSN = const(0x10)
_CONFIG4 = const(0x17)

_SEPARATE_READBACK = const(0x40)  # CONFIG1: no daisy chain.
_CLOCK_OUT = const(0x20)  # CONFIG1
_INTERNAL_TEST = const(0x10)  # CONFIG2
_BIAS_ON = const(0x0C)  # CONFIG3
_BIAS_STATUS = const(0x01)  # CONFIG3, read-only.
_COMPARATORS_ON = const(0x02)  # CONFIG4
_TEST_INPUT = const(0x05)  # CHnSET
_UNUSED_CHANNEL = const(0x81)  # CHnSET: powered down and shorted.

_DECODE_US = const(3)  # Four of the chip's clocks, rounded up.
_RESET_US = const(20)  # Eighteen clocks, and a margin.
FULL_SCALE = const(0x7FFFFF)


class Model:
    """What differs within the family. The register values are those for 2 kHz."""

    def __init__(
        self, name: str, channels: int, configs: bytes, dc_lead_off: int, gain: int, range_v: float
    ) -> None:
        self.name = name
        self.channels = channels
        self.configs = configs
        self.dc_lead_off = dc_lead_off
        self.gain_bits = gain
        self.uv_per_count = 1e6 * range_v / FULL_SCALE


def _model_of(chip_id: int) -> Model | None:
    if chip_id in (0x92, 0xD2):
        return Model("ADS1298", 8, b"\x84\x00\xc0", 0x03, 0x00, 2.4 / 6)
    if 0x1C <= chip_id & 0x1F <= 0x1E:
        return Model("ADS1299", 4 + 2 * (chip_id & 3), b"\x93\xc0\xe0", 0x00, 0x60, 4.5 / 24)
    return None


class AdsChip:
    """Resets and identifies the chip, which must have its clock. ``model`` is None for a stranger.

    The bus must not be streaming.
    """

    def __init__(self, bus: "AdsBus", select: "Pin") -> None:
        self._select = select
        self._bus = bus
        self._command(_SDATAC)
        self._command(_RESET)
        time.sleep_us(_RESET_US)
        self._command(_SDATAC)
        self.chip_id = self._read(_ID)
        self.model = _model_of(self.chip_id)

    def configure(self, used: int, leads: bool, shares_clock: bool, test: bool) -> str | None:
        """Set up the first ``used`` channels, and return what did not read back, if anything.

        The chip that ``leads`` drives the bias electrode. With ``test`` the channels carry the
        chip's square wave in place of the electrodes.
        """
        model = self.model
        assert model
        electrodes = 0 if test else (1 << used) - 1
        channel = model.gain_bits | (_TEST_INPUT if test else 0)
        values = [
            (_CONFIG1, model.configs[0] | _SEPARATE_READBACK | (_CLOCK_OUT if shares_clock else 0)),
            (_CONFIG2, model.configs[1] | (_INTERNAL_TEST if test else 0)),
            (_CONFIG3, model.configs[2] | (_BIAS_ON if leads else 0)),
            (_LOFF, model.dc_lead_off),
            # The bias is held at mid-supply. In its feedback, one loose input could rail the rest.
            (_BIAS_SENSP, 0),
            (_BIAS_SENSN, 0),
            (_LOFF_SENSP, electrodes),
            (_LOFF_SENSN, electrodes),
            (_CONFIG4, _COMPARATORS_ON),
        ]
        for k in range(model.channels):
            values.append((_CH1SET + k, channel if k < used else _UNUSED_CHANNEL))
        self._command(_SDATAC)
        for address, value in values:
            self._command(_WREG | address, 0, value)
        for address, value in values:
            found = self._read(address) & ~(_BIAS_STATUS if address == _CONFIG3 else 0)
            if found != value:
                return f"register 0x{address:02X} holds 0x{found:02X}, not 0x{value:02X}"
        return None

    def stream(self) -> None:
        """From now on each selection shifts out the latest frame."""
        self._command(_RDATAC)

    def _read(self, address: int) -> int:
        return self._command(_RREG | address, 0, 0)

    def _command(self, *message: int) -> int:
        """Returns the byte that came back last."""
        answer = bytearray(len(message))
        self._select.value(0)
        self._bus.spi.write_readinto(bytes(message), answer)
        time.sleep_us(_DECODE_US)
        self._select.value(1)
        return answer[-1]
