"""One or two ADS1299 or ADS1298 as a front end, read by PIO and DMA with no interrupt."""

import time

from micropython import const

from myogauge_shared.arrays import Array, np
from myogauge_shared.protocol.raw import INT24_BE, FrameFormat
from myogauge_shared.settings import Input

from .ads_bus import AdsBus
from .ads_chip import FULL_SCALE, AdsChip
from .rp2_dma import DmaRing

# At 1 kHz the chip's own filter would take 9 dB off 450 Hz, and lower the median frequency.
_RATE_HZ = const(2000)
# The chip may be reset only once VCAP1 has charged (SBAS499, 11.1), which can take half a second.
_POWER_UP_MS = const(600)
_PROBES = const(5)
_SETTLE_MS = const(150)  # For the reference, and for a second chip that has just got its clock.
_SILENCE_MS = const(1000)
_WORD_BYTES = const(3)
_HEADER = const(0xC)


class Ads129x:
    """The chips share the bus, START and the first one's clock, so one DRDY serves both.

    ``names`` are those of the channels in use. None takes every channel of every chip found.
    A frame has each chip's status word and its channels in use: raising CS ends a read.
    """

    def __init__(self, bus: AdsBus, names: list[str] | None) -> None:
        self.rate_hz: float = _RATE_HZ
        self._bus = bus
        for _ in range(_PROBES):
            time.sleep_ms(_POWER_UP_MS)
            self.inputs: list[Input] = []
            self._chips: list[AdsChip] = []
            self._used: list[int] = []  # How many channels of each chip.
            self.problem = self._find_chips(names) or self._configure(False)
            if not self.problem:
                break
        time.sleep_ms(_SETTLE_MS)

        offsets: list[int] = []
        frame_bytes = 0
        for used in self._used or [0]:
            offsets += [frame_bytes + (1 + k) * _WORD_BYTES for k in range(used)]
            frame_bytes += (1 + used) * _WORD_BYTES
        self.ring = DmaRing(FrameFormat(INT24_BE, frame_bytes, offsets), 1)
        self._last_frame_ms = time.ticks_ms()

    def start(self, test_signal: bool) -> None:
        self.stop()
        problem = self._configure(test_signal)
        if problem:
            raise OSError(problem)
        for chip in self._chips:
            chip.stream()
        self._last_frame_ms = time.ticks_ms()
        self._bus.stream(self.ring, [(1 + used) * _WORD_BYTES for used in self._used])

    def poll(self) -> bool:
        if self.ring.count():
            self._last_frame_ms = time.ticks_ms()
        elif time.ticks_diff(time.ticks_ms(), self._last_frame_ms) > _SILENCE_MS:
            raise OSError("the EMG chip gives no samples; check its DRDY and START wires")
        return True

    def check(self, frames: memoryview) -> int:
        """The frames have no checksum. Their status words' fixed header is all there is to test."""
        stream = np.frombuffer(frames, dtype=np.uint8)
        lead_off = self._lead_off(stream, self._used[0])
        if lead_off < 0 or len(self._used) == 1:
            return lead_off
        stream = stream[(1 + self._used[0]) * _WORD_BYTES :]
        second = self._lead_off(stream, self._used[1])
        return second if second < 0 else lead_off | second << self._used[0]

    def stop(self) -> None:
        self.ring.stop()
        self._bus.stop()

    def _lead_off(self, stream: Array, used: int) -> int:
        """Of the chip whose status word begins ``stream``: 1100, P sides, N sides, GPIO pins."""
        stride = self.ring.frame_format.frame_bytes
        first = stream[::stride]
        if np.min(first) >> 4 != _HEADER or np.max(first) >> 4 != _HEADER:
            return -1
        sides = _any_bits(first, 0x0F) << 12
        sides = _any_bits(stream[1::stride], 0xFF) << 4 | sides
        sides = _any_bits(stream[2::stride], 0xF0) >> 4 | sides
        return (sides >> 8 | sides) & ((1 << used) - 1)

    def _find_chips(self, names: list[str] | None) -> str | None:
        for select in self._bus.selects:
            if names and len(self.inputs) == len(names):
                break
            if self._chips:
                # The second chip is deaf until the first gives it a clock.
                self._chips[0].configure(self._used[0], True, True, False)
                time.sleep_ms(_SETTLE_MS)
            chip = AdsChip(self._bus, select)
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


def _any_bits(column: Array, mask: int) -> int:
    """The bits of ``mask`` that any byte has. Those above the mask must be alike in all."""
    bits: int = np.max(column) & mask
    # A status seldom changes, and a loop over every frame costs as much as a spectrum.
    if bits and bits != np.min(column) & mask:
        for byte in column:
            bits |= byte & mask
    return bits


def _absence(chip_id: int, channels_found: int, names: list[str] | None) -> str:
    if channels_found and names:
        return (
            f"board.json names {len(names)} EMG channels, but no second chip answers (its ID reads "
            f"0x{chip_id:02X}). Check its CS, CLK and CLKSEL wires, or name {channels_found}."
        )
    return (
        f"No ADS1299 or ADS1298 answers: the chip's ID reads 0x{chip_id:02X}. Check its analogue "
        "and digital supplies, its SPI wires, and that RESET, PWDN and CLKSEL are high. Then "
        "restart the wearable."
    )
