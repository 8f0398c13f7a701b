"""An ADS1299 (Texas Instruments SBAS499) or ADS1298 (SBAS459) on the SPI bus."""

import struct

from .circuit import DataSheetError, Wire, circuit

ADS1299, ADS1298 = 0x3E, 0x92

_CONFIG1, _CONFIG2, _CONFIG3, _LOFF, _CH1SET = 1, 2, 3, 4, 5
_BIAS_SENSP, _BIAS_SENSN, _LOFF_SENSP, _LOFF_SENSN, _CONFIG4 = 0x0D, 0x0E, 0x0F, 0x10, 0x17
_REGISTER_COUNT = 0x1A
_FRAME_BYTES = 27
_FULL_SCALE = (1 << 23) - 1
_POWER_UP_US = 500_000  # Until VCAP1 passes 1.1 V, as measured on TI's forum (thread 469534).
_SETTLE_US = 150_000
_RESET_US = 9  # 18 clocks of 2.048 MHz.
_DECODE_US = 2  # 4 clocks.
_TEST_HALF_PERIOD_US = 512_000  # 2**20 clocks.


class Ads129x:
    """``inputs`` holds the volts across each pair of electrodes, or NaN where one is off.

    A chip with a ``clock_from`` has no oscillator of its own. ``chip_id`` may be changed to make
    a stranger, and ``stuck`` names a register that ignores writes. Until ``powered_us``, when
    its analogue supply is up, the chip answers with zeros.
    """

    def __init__(
        self, part: int, select: Wire, start: Wire, clock_from: "Ads129x | None" = None
    ) -> None:
        self.chip_id = part
        self.powered_us = circuit.now_us + _POWER_UP_US
        self.stuck: int | None = None
        self.inputs = [float("nan")] * 8
        self.data_ready: Wire | None = None
        self.frame = memoryview(bytearray(_FRAME_BYTES))
        self._is_1299 = part == ADS1299
        self.select, self._start, self._clock_from = select, start, clock_from
        self._message: list[int] = []
        self._last_byte_us: int | None = None
        self._channels: list[tuple[int, int, float]] | None = None
        self._spare = self._rate_hz = 0
        self._reset()
        self._deaf_until_us = circuit.now_us + _SETTLE_US
        select.level, select.listens = 1, self._on_select
        circuit.spi_chips.append(self)

    def is_listening(self) -> bool:
        return not self.select.level and self._has_clock()

    def is_converting(self) -> bool:
        return bool(self._start.level) and self._has_clock()

    def exchange(self, byte: int, mode: int, baudrate: int) -> int:
        """One byte of a command in, and one out."""
        _check_bus(mode, baudrate, 4_000_000)  # Each byte takes four clocks to decode.
        if circuit.now_us - 8_000_000 // baudrate < self._deaf_until_us:
            raise DataSheetError("a command came too soon after power-up or reset")
        if circuit.now_us < self.powered_us:
            return 0
        self._last_byte_us = circuit.now_us
        message = self._message
        message.append(byte)
        if not 0x20 <= message[0] < 0x60:
            self._obey(message.pop())
            return 0
        if self._is_streaming:
            raise DataSheetError("registers cannot be reached before SDATAC")
        if len(message) < 3:
            return 0
        address, writes = (message[0] & 0x1F) + len(message) - 3, message[0] & 0x40
        if len(message) - 3 == message[1]:
            message.clear()
        if writes:
            self._write(address, byte)
            return 0
        return self._registers[address] if address else self.chip_id

    def shift_out(self, size: int, baudrate: int) -> memoryview:
        """The first bytes of the latest frame."""
        _check_bus(1, baudrate, 20_000_000)
        if not self._is_streaming or size > _FRAME_BYTES:
            raise DataSheetError("a frame is 27 bytes, and is read after RDATAC")
        return self.frame[:size]

    def run(self, span_us: int) -> None:
        """Make the conversions that fall into this time. DRDY falls after each."""
        if self._channels is None:
            self._channels = self._decode_registers()
        self._spare += span_us * self._rate_hz
        while self._spare >= 1_000_000:
            self._spare -= 1_000_000
            self._convert(self._channels)
            if self.data_ready:
                circuit.fall(self.data_ready)

    def _has_clock(self) -> bool:
        return self._clock_from is None or self._clock_from._registers[_CONFIG1] & 0x20 != 0

    def _on_select(self, level: int) -> None:
        if level and self._last_byte_us is not None:
            last_byte_us, self._last_byte_us = self._last_byte_us, None
            self._message.clear()
            if circuit.now_us - last_byte_us < _DECODE_US:
                raise DataSheetError("CS rose within four clocks of a command")

    def _obey(self, opcode: int) -> None:
        if opcode == 0x06:
            self._reset()
            self._deaf_until_us = circuit.now_us + _RESET_US
        elif opcode in (0x10, 0x11):
            self._is_streaming = opcode == 0x10
        elif opcode:
            raise DataSheetError(f"opcode 0x{opcode:02X} is not simulated")

    def _reset(self) -> None:
        registers = self._registers = bytearray(_REGISTER_COUNT)
        registers[_CONFIG1:_LOFF] = b"\x96\xc0\x60" if self._is_1299 else b"\x06\x40\x40"
        registers[_CH1SET : _CH1SET + 8] = (b"\x61" if self._is_1299 else b"\x00") * 8
        self._is_streaming = True
        self._channels = None
        self._reference_on_us = self._rate_hz = self._spare = self._test_us = self._watched = 0
        self._test_v = 0.0

    def _write(self, address: int, value: int) -> None:
        if address == _CONFIG3 and not self._registers[address] & 0x80:
            self._reference_on_us = circuit.now_us
        if address and address != self.stuck:
            self._registers[address] = value
        self._channels = None

    def _decode_registers(self) -> list[tuple[int, int, float]]:
        """Each powered channel as (its number, its multiplexer, counts a volt), the last first."""
        registers = self._registers
        config1, config2, config3 = registers[_CONFIG1:_LOFF]
        if config3 & 0x80 and circuit.now_us - self._reference_on_us < _SETTLE_US:
            raise DataSheetError("the reference has not settled")
        if self._is_1299:
            fastest_hz, reference_v, gains, dc = 16000, 4.5, (1, 2, 4, 6, 8, 12, 24), 0
        else:
            fastest_hz, gains, dc = 32000 if config1 & 0x80 else 16000, (6, 1, 2, 3, 4, 8, 12), 3
            reference_v = 4.0 if config3 & 0x20 else 2.4
        self._rate_hz = fastest_hz >> (config1 & 7)
        self._test_v = reference_v / 2400 * (2 if config2 & 4 else 1) if config2 & 0x10 else 0
        is_watching = registers[_CONFIG4] & 2 and registers[_LOFF] & 3 == dc
        self._watched = registers[_LOFF_SENSP] << 8 | registers[_LOFF_SENSN] if is_watching else 0
        counts_per_v = _FULL_SCALE / reference_v if config3 & 0x80 else 0
        self.frame[:] = bytes(_FRAME_BYTES)
        settings = [(k, registers[_CH1SET + k]) for k in range(7, -1, -1)]
        return [(k, s & 7, counts_per_v * gains[s >> 4 & 7]) for k, s in settings if not s & 0x80]

    def _is_bias_lost(self) -> bool:
        """An open input in the bias amplifier's feedback drives the body to the rail."""
        sensed = self._registers[_BIAS_SENSP] | self._registers[_BIAS_SENSN]
        return bool(sensed) and any(v != v for k, v in enumerate(self.inputs) if sensed >> k & 1)

    def _convert(self, channels: list[tuple[int, int, float]]) -> None:
        frame, off = self.frame, 0
        is_bias_lost = self._is_bias_lost()
        self._test_us = (self._test_us + 1_000_000 // self._rate_hz) % (2 * _TEST_HALF_PERIOD_US)
        for k, multiplexer, counts_per_v in channels:
            volts = 0.0
            if multiplexer == 0:
                volts = self.inputs[k]
                if volts != volts:  # The lead-off current drives an open input to the rail.
                    volts, off = 5.0, off | 0x101 << k
                elif is_bias_lost:
                    volts = 5.0
            elif multiplexer == 5:
                volts = self._test_v if self._test_us < _TEST_HALF_PERIOD_US else -self._test_v
            count = round(volts * counts_per_v)
            if not -_FULL_SCALE <= count <= _FULL_SCALE:
                count = _FULL_SCALE if count > 0 else -_FULL_SCALE - 1
            # The spare first byte is overwritten by the next channel, or by the status.
            struct.pack_into(">I", frame, 2 + 3 * k, count & 0xFFFFFF)
        status = (off & self._watched) << 4
        frame[0], frame[1], frame[2] = 0xC0 | status >> 16, status >> 8 & 0xFF, status & 0xFF


def _check_bus(mode: int, baudrate: int, fastest: int) -> None:
    if mode != 1:
        raise DataSheetError("the chip speaks SPI mode 1")
    if baudrate > fastest:
        raise DataSheetError("the SPI clock is too fast")
