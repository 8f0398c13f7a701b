"""The ADS129x driver against simulated chips. Expected values are the data sheets'."""

import gc
import io

import micropython
from checks import near, raises
from machine import Pin

from myogauge_boards.pico2w.wiring import Wiring
from myogauge_boards.pico2w_ads1299 import pins
from myogauge_boards.pico2w_ads1299.front_end import connect
from myogauge_boards.simulated.bulk import play_frames, stall_flash
from myogauge_boards.simulated.chips import DataSheetError, circuit
from myogauge_boards.simulated.chips.ads129x import ADS1298, ADS1299
from myogauge_boards.simulated.pico import attach_ads_chips
from myogauge_firmware.drivers import ads_chip, rp2_dma
from myogauge_firmware.ring import COUNTER_MASK, RingReader

OFF = float("nan")


def _solder(count, part=ADS1299):
    chips = attach_ads_chips(count, part)
    for place, chip in enumerate(chips):
        chip.inputs[:] = [(-1) ** k * (1 + k + 8 * place) * 1e-3 for k in range(8)]
    return chips


def _driver(channel_count=None, ring_bytes=None):
    names = {"emg": [f"m{k}" for k in range(channel_count)]} if channel_count else {}
    if ring_bytes:
        rp2_dma.SIZE_LIMITS_BYTES = (ring_bytes, ring_bytes)
    return connect(Wiring(names))[0]


def _convert(chips, frames):
    for _ in range(frames):
        for chip in chips[::-1]:
            if chip.is_converting():
                chip.run(500)
        circuit.wait(500)
    return frames


def _newest(ring):
    ring.count()
    size = ring.frame_format.frame_bytes
    at = (ring.written - 1) * size % len(ring.buffer)
    return ring.buffer[at : at + size]


def _microvolts(driver, ring):
    frame = _newest(ring)
    counts = [int.from_bytes(frame[at : at + 3], "big") for at in ring.frame_format.offsets]
    return [(c - (c >> 23 << 24)) * driver.inputs[k].scale for k, c in enumerate(counts)]


def _check_every_channel(chips, lsb_nv):
    driver = _driver()
    assert driver.problem is None, driver.problem
    assert len(driver.inputs) == 8 * len(chips)
    near(1000 * driver.inputs[0].scale, lsb_nv, 0.005)
    driver.start(False)
    ring = driver.ring
    _convert(chips, 20)
    driver.poll()
    assert ring.written == 20
    assert driver.check(_newest(ring)) == 0
    for k, found in enumerate(_microvolts(driver, ring)):
        near(found, (-1) ** k * (1 + k) * 1000, lsb_nv / 1000)


def one_ads1299_gives_8_channels_at_2_khz():
    _check_every_channel(_solder(1), 22.35)


def two_ads1299_give_16_channels():
    _check_every_channel(_solder(2), 22.35)


def an_ads1298_gives_8_channels():
    _check_every_channel(_solder(1, ADS1298), 47.68)


def the_id_says_how_many_channels_there_are():
    (chip,) = _solder(1)
    for chip.chip_id, channel_count in ((0x3C, 4), (0x3D, 6), (0xD2, 8)):
        assert len(_driver().inputs) == channel_count


def a_missing_or_foreign_chip_is_named():
    assert "No ADS1299 or ADS1298 answers: the chip's ID reads 0xFF" in _driver().problem
    (chip,) = _solder(1)
    assert "no second chip answers" in _driver(9).problem
    chip.chip_id = 0x53  # An ADS1292.
    assert "ID reads 0x53" in _driver().problem


def a_register_that_does_not_read_back_is_named():
    chips = _solder(2)
    driver = _driver()
    chips[1].stuck = 0x05
    assert "chip 2" in raises(OSError, driver.start, True)
    assert "register 0x05 holds 0x61, not 0x60" in _driver().problem


def lead_off_names_the_channel_on_either_chip():
    chips = _solder(2)
    driver = _driver(11)
    driver.start(False)
    ring = driver.ring
    chips[0].inputs[0] = chips[0].inputs[7] = chips[1].inputs[2] = OFF
    chips[1].inputs[3] = OFF  # Not in use.
    _convert(chips, 1)
    assert driver.check(_newest(ring)) == 1 | 1 << 7 | 1 << 10


def an_electrode_that_is_off_for_one_sample_is_flagged():
    chips = _solder(1)
    driver = _driver()
    driver.start(False)
    ring = driver.ring
    for channel in (0, 3, 4, 7):
        chips[0].inputs[channel] = OFF
        _convert(chips, 1)
        chips[0].inputs[channel] = 0.0
        _convert(chips, 1)
    ring.buffer[2 + 27] |= 0x0F  # The GPIO pins may float.
    assert driver.check(ring.buffer[: 8 * 27]) == 0b10011001
    assert driver.check(ring.buffer[27 : 2 * 27]) == 0


def lead_off_works_on_the_ads1298():
    chips = _solder(1, ADS1298)
    driver = _driver()
    driver.start(False)
    ring = driver.ring
    chips[0].inputs[4] = OFF
    _convert(chips, 1)
    assert driver.check(_newest(ring)) == 1 << 4


def the_test_signal_is_a_square_wave_and_can_be_left_again():
    chips = _solder(1)
    driver = _driver(2)
    driver.start(True)
    ring = driver.ring
    for expected_uv in (1875, -1875):
        _convert(chips, 600)
        for found in _microvolts(driver, ring):
            near(found, expected_uv, 0.03)
    driver.start(False)
    ring = driver.ring
    _convert(chips, 1)
    near(_microvolts(driver, ring)[1], -2000, 0.03)


def registers_cannot_be_reached_without_sdatac():
    _solder(1)
    send = ads_chip.AdsChip._command
    ads_chip.AdsChip._command = lambda chip, *sent: 0 if sent == (0x11,) else send(chip, *sent)
    assert "SDATAC" in raises(DataSheetError, _driver)


def frames_hold_only_the_channels_in_use():
    chips = _solder(2)
    for channel_count, frame_bytes in ((1, 6), (8, 27), (9, 33), (16, 54)):
        driver = _driver(channel_count)
        driver.start(False)
        ring = driver.ring
        _convert(chips, 2)
        assert ring.frame_format.frame_bytes == frame_bytes
        assert len(ring.buffer) // frame_bytes >= 1280
        near(abs(_microvolts(driver, ring)[-1]), 1000 * channel_count, 0.03)
        driver.stop()


def a_chip_whose_supply_rises_late_is_found():
    (chip,) = _solder(1)
    chip.powered_us += 2_000_000
    assert len(_driver().inputs) == 8


def a_floating_input_leaves_the_others_in_range():
    chips = _solder(1)
    chips[0].inputs[1:] = [OFF] * 7
    driver = _driver()
    driver.start(False)
    ring = driver.ring
    _convert(chips, 1)
    near(_microvolts(driver, ring)[0], 1000, 0.03)
    chips[0]._registers[0x0D] = 0xFF  # Every input in the bias loop.
    _convert(chips, 1)
    assert _microvolts(driver, ring)[0] > 187_000


def stalls_of_the_flash_lose_no_sample_though_an_interrupt_would():
    chips = _solder(2)
    driver = _driver(9, 1280 * 33)  # As long a ring as 16 channels have.
    driver.start(False)
    ring, interrupts, sent = driver.ring, [], [0]
    Pin(pins.DATA_READY).irq(interrupts.append, Pin.IRQ_FALLING, hard=True)
    reader, frame = RingReader(ring), memoryview(bytearray(33))

    def play(frames):
        for _ in range(frames):
            chips[1].inputs[0] = sent[0] * 1e-6 * driver.inputs[8].scale
            sent[0] += _convert(chips, 1)
        return frames

    for stalls_ms in ((400, 50, 50), (400,)):
        play(256)
        for span_ms in stalls_ms:
            stall_flash(span_ms, play)
        driver.poll()
        assert not reader.is_overrun()
        while reader.waiting():
            reader.copy_oldest(frame)
            assert int.from_bytes(frame[30:], "big") == reader.index
            reader.advance(1)
    assert (reader.index, len(interrupts)) == (2312, 512)


class _Endless:
    def readinto(self, room):
        return len(room)


def the_count_is_exact_across_laps_and_where_its_counters_wrap():
    _solder(1)
    driver = _driver(1, 256 * 6)
    driver.start(False)
    ring = driver.ring
    ring.written = expected = COUNTER_MASK - 1000
    ring._counter.read = ring._laps = 0x20007FF0
    for frames in (255, 1, 256, 257, 40 * 256 + 7, 1):
        assert play_frames(_Endless(), 6, frames) == frames
        driver.poll()
        expected += frames
        assert ring.written == expected & COUNTER_MASK


def a_full_ring_is_an_overrun():
    _solder(2)
    driver = _driver()
    driver.start(False)
    reader = RingReader(driver.ring)
    for frames, is_overrun in ((1279, False), (1, True)):
        play_frames(_Endless(), 54, frames)
        driver.poll()
        assert reader.is_overrun() == is_overrun


def ready_made_frames_arrive_in_order_round_the_ring():
    _solder(1)
    driver = _driver(1, 256 * 6)
    frames = b"".join([b"\xc0\0\0" + n.to_bytes(3, "big") for n in range(300)])
    stream = io.BytesIO(frames)
    assert play_frames(stream, 6, 200) == 0
    driver.start(False)
    ring = driver.ring
    assert [play_frames(stream, 6, 200) for _ in range(3)] == [200, 100, 0]
    assert bytes(ring.buffer) == frames[256 * 6 :] + frames[44 * 6 : 256 * 6]


def polling_allocates_nothing_and_checking_little():
    chips = _solder(2)
    driver = _driver()
    driver.start(False)
    ring = driver.ring
    for chips[1].inputs[7] in (0.0, OFF):
        _convert(chips, 128)
    micropython.heap_lock()
    try:
        driver.poll()
    finally:
        micropython.heap_unlock()
    before = gc.mem_alloc()
    assert driver.check(ring.buffer[: 256 * 54]) == 1 << 15
    assert gc.mem_alloc() - before < 2000


def a_second_chip_that_falls_silent_gives_corrupt_frames():
    chips = _solder(2)
    driver = _driver()
    driver.start(False)
    ring = driver.ring
    circuit.spi_chips.pop()
    _convert(chips, 1)
    assert driver.check(_newest(ring)) == -1


def a_broken_drdy_wire_is_named():
    chips = _solder(1)
    driver = _driver(1)
    driver.start(False)
    chips[0].data_ready = None
    circuit.wait(900_000)
    assert driver.poll()
    circuit.wait(200_000)
    assert "DRDY" in raises(OSError, driver.poll)


def stopping_ends_the_sampling():
    chips = _solder(1)
    driver = _driver()
    driver.start(False)
    ring = driver.ring
    _convert(chips, 3)
    driver.stop()
    circuit.fall(circuit.wires[pins.DATA_READY])
    assert ring.written == 3
    assert not chips[0].is_converting()
