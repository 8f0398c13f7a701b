"""The ADS129x driver against simulated chips. Expected values are the data sheets'."""

from checks import near, raises

from myogauge_boards.pico2w.wiring import Wiring
from myogauge_boards.pico2w_ads1299 import pins
from myogauge_boards.pico2w_ads1299.front_end import connect
from myogauge_boards.simulated.chips import DataSheetError, circuit
from myogauge_boards.simulated.chips.ads129x import ADS1298, ADS1299
from myogauge_boards.simulated.pico import attach_ads_chips
from myogauge_firmware.drivers import ads_chip
from myogauge_firmware.ring import COUNTER_MASK, RingReader

OFF = float("nan")


def _solder(count, part=ADS1299):
    chips = attach_ads_chips(count, part)
    for place, chip in enumerate(chips):
        chip.inputs[:] = [(-1) ** k * (1 + k + 8 * place) * 1e-3 for k in range(8)]
    return chips


def _driver(channel_count=None):
    names = {"emg": [f"m{k}" for k in range(channel_count)]} if channel_count else {}
    return connect(Wiring(names))[0]


def _convert(chips, frames):
    for _ in range(frames):
        for chip in chips[::-1]:
            if chip.is_converting():
                chip.run(500)
        circuit.wait(500)


def _newest(ring):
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
    ring = driver.start(False)
    _convert(chips, 20)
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
    ring = driver.start(False)
    chips[0].inputs[0] = chips[0].inputs[7] = chips[1].inputs[2] = OFF
    chips[1].inputs[3] = OFF  # Not in use.
    _convert(chips, 1)
    assert driver.check(_newest(ring)) == 1 | 1 << 7 | 1 << 10


def lead_off_works_on_the_ads1298():
    chips = _solder(1, ADS1298)
    driver = _driver()
    ring = driver.start(False)
    chips[0].inputs[4] = OFF
    _convert(chips, 1)
    assert driver.check(_newest(ring)) == 1 << 4


def the_test_signal_is_a_square_wave_and_can_be_left_again():
    chips = _solder(1)
    driver = _driver(2)
    ring = driver.start(True)
    for expected_uv in (1875, -1875):
        _convert(chips, 600)
        for found in _microvolts(driver, ring):
            near(found, expected_uv, 0.03)
    ring = driver.start(False)
    _convert(chips, 1)
    near(_microvolts(driver, ring)[1], -2000, 0.03)


def registers_cannot_be_reached_without_sdatac():
    _solder(1)
    send = ads_chip.AdsChip._command
    ads_chip.AdsChip._command = lambda chip, *sent: 0 if sent == (0x11,) else send(chip, *sent)
    assert "SDATAC" in raises(DataSheetError, _driver)


def a_handler_that_allocates_is_caught():
    """The other scenarios prove that the real handler does not, only if this one fails."""
    chips = _solder(1)
    type(_driver())._read_frame = lambda self, pin: bytearray(27)
    _driver().start(False)
    raises(MemoryError, _convert, chips, 1)


def the_handler_allocates_nothing_where_its_counter_wraps():
    chips = _solder(2)
    driver = _driver()
    ring = driver.start(False)
    ring.written = COUNTER_MASK
    _convert(chips, 2)
    assert ring.written == 1
    near(_microvolts(driver, ring)[15], -16000, 0.03)


def a_full_ring_is_an_overrun():
    chips = _solder(1)
    reader = RingReader(_driver(1).start(False))
    _convert(chips, 1023)
    assert not reader.is_overrun()
    _convert(chips, 2)
    assert reader.is_overrun()
    assert reader.waiting() == 1025


def a_second_chip_that_falls_silent_gives_corrupt_frames():
    chips = _solder(2)
    driver = _driver()
    ring = driver.start(False)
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


def stopping_ends_the_interrupts():
    chips = _solder(1)
    driver = _driver()
    ring = driver.start(False)
    _convert(chips, 3)
    driver.stop()
    circuit.fall(circuit.wires[pins.DATA_READY])
    assert ring.written == 3
    assert not chips[0].is_converting()
