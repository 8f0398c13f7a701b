"""The RP2350's ADC, free-running into its DMA ring."""

import struct

from checks import near, raises

from myogauge_boards.pico2w.wiring import Wiring
from myogauge_boards.pico2w_analog import front_end
from myogauge_boards.simulated.chips import DataSheetError, circuit, dma
from myogauge_boards.simulated.chips.rp2350_adc import adc
from myogauge_firmware.drivers import rp2_dma
from myogauge_firmware.ring import RingReader
from myogauge_shared.settings import SettingsError


def _connect(wiring, ring_bytes=None):
    if ring_bytes:
        rp2_dma.SIZE_LIMITS_BYTES = (ring_bytes, ring_bytes)
    return front_end.connect(wiring)


def _set_codes(*codes):
    circuit.volts[26:29] = [code * 3.3 / 4096 for code in codes]


def _take(ring, reader):
    frame = memoryview(bytearray(ring.frame_format.frame_bytes))
    reader.copy_oldest(frame)
    reader.advance(1)
    return [struct.unpack_from("<H", frame, at)[0] for at in ring.frame_format.offsets]


def channels_keep_their_order_round_the_ring():
    for names in (["a"], ["a", "b"], ["a", "b", "c"]):
        driver, _ = _connect(Wiring({"emg": names}), 1600)
        driver.start(False)
        ring = driver.ring
        reader = RingReader(ring)
        for n in range(800):
            _set_codes(n, 4000 - n, 2000 + n)
            adc.run(500)
            driver.poll()
            assert reader.waiting() == 1
            assert _take(ring, reader) == [n, 4000 - n, 2000 + n][: len(names)]
    near(driver.inputs[0].scale, 4.028, 0.001)  # 3.3 V / 4096 / 200, in microvolts.


def a_restart_in_mid_frame_keeps_the_order():
    driver, _ = _connect(Wiring({"emg": ["a", "b", "c"]}))
    _set_codes(100, 200, 300)
    driver.start(False)
    adc.run(700)
    driver.start(False)
    ring = driver.ring
    adc.run(900)
    driver.poll()
    assert ring.written == 1
    assert _take(ring, RingReader(ring)) == [100, 200, 300]


def other_pins_are_read_from_the_ring_while_it_runs():
    wiring = Wiring({"travel": {"pin": "GP26", "full_scale": 1}, "battery": "GP28"})
    driver, taps = _connect(wiring, 1600)
    _set_codes(100, 200, 300)
    assert taps[26].read_u16() >> 4 == 100
    driver.start(False)
    ring = driver.ring
    reader = RingReader(ring)
    assert taps[26].read_u16() is None
    for n in range(600):
        _set_codes(n, 200, 300 + n)
        adc.run(500)
        driver.poll()
        assert [taps[pin].read_u16() >> 4 for pin in (26, 28)] == [n, 300 + n]
        assert _take(ring, reader) == [200]
    assert "free-running" in raises(DataSheetError, adc.convert_once, 0)


def whole_laps_of_the_ring_are_counted():
    driver, _ = _connect(Wiring({}), 1024)
    driver.start(False)
    reader = RingReader(driver.ring)
    adc.run(500 * 2048)
    driver.poll()
    assert reader.waiting() == 2048
    assert reader.is_overrun()


def an_overflowing_queue_ends_the_recording_but_not_the_next():
    driver, _ = _connect(Wiring({}))
    driver.start(False)
    dma.waiting[48] = None
    adc.run(500 * 9)
    assert "overflowed" in raises(OSError, driver.poll)
    driver.start(False)
    ring = driver.ring
    adc.run(500)
    assert driver.poll()
    assert ring.written == 1


def what_the_board_cannot_do_is_refused():
    driver, _ = _connect(Wiring({"emg": ["a", "b", "c"], "battery": "GP28"}))
    assert "needs 4 analogue pins" in driver.problem
    assert "no test signal" in raises(SettingsError, driver.start, True)
