"""One or two ADS1299 or ADS1298 as a front end, read by a hard interrupt."""

import time
from struct import pack_into

from micropython import const

from myogauge_shared.arrays import np
from myogauge_shared.protocol.raw import INT24_BE, FrameFormat
from myogauge_shared.settings import Input

from ..ring import COUNTER_MASK, FrameRing
from .ads_chip import FULL_SCALE, AdsChip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import SPI, Pin

# At 1 kHz the chip's own filter would take 9 dB off 450 Hz, and lower the median frequency.
_RATE_HZ = const(2000)
REGISTER_BAUD = const(2_000_000)
_FRAME_BAUD = const(8_000_000)
_SETTLE_MS = const(150)  # After power-up, and again for the reference.
_SILENCE_MS = const(1000)
_RING_FRAMES = const(1024)
_PART_BYTES = const(27)  # One chip's part of a frame: a status word and eight samples.
_WORD_BYTES = const(3)
_HEADER = const(0xC)


class Ads129x:
    """The chips share the bus, START and the first one's clock, so one DRDY serves both.

    ``names`` are those of the channels in use. None takes every channel of every chip found.
    """

    def __init__(
        self,
        spi: "SPI",
        selects: "list[Pin]",
        start: "Pin",
        data_ready: "Pin",
        names: list[str] | None,
    ) -> None:
        self.rate_hz: float = _RATE_HZ
        self.inputs: list[Input] = []
        self.problem: str | None = None
        self._spi, self._start, self._data_ready = spi, start, data_ready
        self._chips: list[AdsChip] = []
        self._used: list[int] = []  # How many channels of each chip.
        time.sleep_ms(_SETTLE_MS)
        self.problem = self._find_chips(selects, names) or self._configure(False)
        time.sleep_ms(_SETTLE_MS)

        offsets = [
            place * _PART_BYTES + (1 + k) * _WORD_BYTES
            for place, used in enumerate(self._used)
            for k in range(used)
        ]
        self._selects = [chip.select.value for chip in self._chips]
        self._read_part = spi.readinto  # Bound once, since the interrupt comes so often.
        self._frame_bytes = _PART_BYTES * max(1, len(self._chips))
        self._buffer = memoryview(bytearray(_RING_FRAMES * self._frame_bytes))
        self._ring = FrameRing(self._buffer, FrameFormat(INT24_BE, self._frame_bytes, offsets))
        self._part = bytearray(_PART_BYTES)
        self._last_written, self._last_frame_ms = 0, time.ticks_ms()

    def start(self, test_signal: bool) -> FrameRing:
        self.stop()
        problem = self._configure(test_signal)
        if problem:
            raise OSError(problem)
        for chip in self._chips:
            chip.stream()
        self._spi.init(baudrate=_FRAME_BAUD)
        self._ring.written = self._last_written = 0
        self._last_frame_ms = time.ticks_ms()
        self._data_ready.irq(self._read_frame, self._data_ready.IRQ_FALLING, hard=True)
        self._start.value(1)
        return self._ring

    def poll(self) -> bool:
        now_ms = time.ticks_ms()
        if self._ring.written != self._last_written:
            self._last_written, self._last_frame_ms = self._ring.written, now_ms
        elif time.ticks_diff(now_ms, self._last_frame_ms) > _SILENCE_MS:
            raise OSError("the EMG chip gives no samples; check its DRDY and START wires")
        return True

    def check(self, frames: memoryview) -> int:
        """The frames have no checksum. Their status words' fixed header is all there is to test."""
        lead_off = shift = 0
        stream = np.frombuffer(frames, dtype=np.uint8)
        for place, used in enumerate(self._used):
            status = 0
            for k in range(_WORD_BYTES):
                status <<= 8
                column = stream[place * _PART_BYTES + k :: self._frame_bytes]
                # It seldom changes, and a loop over every frame would cost more than a spectrum.
                largest = np.max(column)
                for byte in (largest,) if largest == np.min(column) else set(column):
                    if not k and byte >> 4 != _HEADER:
                        return -1
                    status |= byte
            positive_side, negative_side = status >> 12, status >> 4
            lead_off |= ((positive_side | negative_side) & ((1 << used) - 1)) << shift
            shift += used
        return lead_off

    def stop(self) -> None:
        self._data_ready.irq(None)
        self._start.value(0)
        self._spi.init(baudrate=REGISTER_BAUD)

    def _read_frame(self, _pin: "Pin") -> None:
        """The hard interrupt. It may not allocate, so it copies with pack_into, not a slice."""
        ring, part = self._ring, self._part
        at = (ring.written % _RING_FRAMES) * self._frame_bytes
        for select in self._selects:
            select(0)
            self._read_part(part)
            pack_into("27s", self._buffer, at, part)
            select(1)
            at += _PART_BYTES
        ring.written = (ring.written + 1) & COUNTER_MASK

    def _find_chips(self, selects: "list[Pin]", names: list[str] | None) -> str | None:
        for select in selects:
            if names and len(self.inputs) == len(names):
                break
            if self._chips:
                # The second chip is deaf until the first gives it a clock.
                self._chips[0].configure(self._used[0], True, True, False)
                time.sleep_ms(_SETTLE_MS)
            chip = AdsChip(self._spi, select)
            if chip.model is None:
                if self._chips and not names:
                    break
                return _absence(chip.chip_id, len(self.inputs), names)
            first = len(self.inputs)
            places = range(first, first + chip.model.channels)
            own = names[first : places[-1] + 1] if names else [f"EMG {k + 1}" for k in places]
            rails = (-FULL_SCALE - 1, FULL_SCALE)
            self.inputs += [Input(name, "uV", chip.model.uv_per_count, rails) for name in own]
            self._chips.append(chip)
            self._used.append(len(own))
        if names and len(names) > len(self.inputs):
            return (
                f"board.json names {len(names)} EMG channels, but the chips have "
                f"{len(self.inputs)}. Name fewer and restart the wearable."
            )
        return None

    def _configure(self, test_signal: bool) -> str | None:
        for place, chip in enumerate(self._chips):
            leads = place == 0
            shares_clock = leads and len(self._chips) > 1
            mismatch = chip.configure(self._used[place], leads, shares_clock, test_signal)
            if mismatch:
                return (
                    f"EMG chip {place + 1} does not keep its settings ({mismatch}). "
                    "Check its power, and shorten its SPI wires."
                )
        return None


def _absence(chip_id: int, channels_found: int, names: list[str] | None) -> str:
    if channels_found and names:
        return (
            f"board.json names {len(names)} EMG channels, but no second chip answers (its ID reads "
            f"0x{chip_id:02X}). Check its CS, CLK and CLKSEL wires, or name {channels_found}."
        )
    return (
        f"No ADS1299 or ADS1298 answers: the chip's ID reads 0x{chip_id:02X}. Check its power, "
        "its SPI wires, and that RESET, PWDN and CLKSEL are high."
    )
