"""The load cell, the potentiometer, the battery, the panel and the USB port."""

import micropython
from checks import near, raises
from machine import ADC, WDT, Pin

from myogauge_boards.pico2w.startup import IDLE_MS
from myogauge_boards.simulated.chips import DataSheetError, circuit, hx711
from myogauge_boards.simulated.chips.usb_port import UsbPort
from myogauge_firmware import signals
from myogauge_firmware.drivers.analogue import AnalogueSensor, Battery
from myogauge_firmware.drivers.hx711 import Hx711
from myogauge_firmware.drivers.panel import Panel
from myogauge_firmware.drivers.usb import UsbLink
from myogauge_shared.protocol.framing import Decoder, encode_frame

DATA, CLOCK, BUTTON, LED, MOTOR = range(5)


def _load_cell():
    chip = hx711.Hx711(circuit.wires[DATA], circuit.wires[CLOCK])
    return chip, Hx711(Pin(DATA, Pin.IN, Pin.PULL_UP), Pin(CLOCK), None, 0)


def _panel():
    pins = Pin(BUTTON, Pin.IN, Pin.PULL_UP), Pin(LED, Pin.OUT), Pin(MOTOR, Pin.OUT)
    return Panel(*pins, WDT(timeout=8000), None)


class _Cable:
    def __init__(self):
        self.room, self.sent, self.waiting = 0, b"", b""

    def readinto(self, buffer):
        count = min(len(buffer), len(self.waiting))
        buffer[:count], self.waiting = self.waiting[:count], self.waiting[count:]
        return count

    def write(self, data):
        count = min(self.room, len(data))
        self.room, self.sent = self.room - count, self.sent + data[:count]
        return count


def the_hx711_reads_both_signs_up_to_its_limits():
    chip, driver = _load_cell()
    assert driver.read() is None
    # At gain 128 the full scale is 1/256 of the supply.
    for share, count in (
        (1 / 512, 1 << 22),
        (-1 / 1024, -(1 << 21)),
        (1, 0x7FFFFF),
        (-1, -1 << 23),
    ):
        chip.inputs[0] = share
        circuit.wait(12_500)
        assert driver.read() == count
        assert driver.read() == count


def an_unplugged_hx711_gives_no_force():
    chip, driver = _load_cell()
    circuit.wait(12_500)
    assert driver.read() == 0
    chip.inputs[0] = float("nan")
    circuit.wait(400_000)
    assert driver.read() is None


def the_hx711_gives_its_latest_reading_when_seldom_asked():
    chip, driver = _load_cell()
    for count in range(1, 40):
        chip.inputs[0] = count / (128 << 24)
        circuit.wait(400_000 if count == 20 else 15_000)
        assert driver.read() == count


def the_processor_may_not_clock_the_hx711():
    _load_cell()
    assert "late" in raises(DataSheetError, Pin(CLOCK, Pin.OUT).value, 1)


def a_potentiometer_reads_from_its_zero():
    sensor = AnalogueSensor(ADC(Pin(27)), None, 1000)
    for circuit.volts[27], count in ((0, -1000), (1.65, 1048), (3.3, 3095)):
        assert sensor.read() == count


def the_battery_is_read_every_ten_seconds():
    circuit.volts[28] = 2.15
    battery = Battery(ADC(Pin(28)), 2)
    before = 100
    for cell_v, percent in ((3.85, 55), (3.2, 0), (0, None)):
        circuit.volts[28] = cell_v / 2
        assert battery.percent() == before
        circuit.wait(10_000_000)
        before = battery.percent()
        if percent is None:
            assert before is None
        else:
            near(before, percent, 1)


def a_bouncing_button_counts_once_and_a_glitch_never():
    circuit.wait(1_950_000)  # The ticks wrap during the press.
    panel = _panel()

    def presses(levels):
        count = 0
        for level in levels:
            circuit.wires[BUTTON].drives = lambda level=level: None if level else 0
            count += panel.was_pressed()
            circuit.wait(1000)
        return count

    bounce = [0, 1, 0, 0, 1, 1, 0, 1]
    assert presses([0] * 10 + [1] * 30) == 0
    assert presses(bounce + [0] * 500 + bounce + [1] * 50) == 1
    assert presses([0] * 30 + [1] * 30 + [0] * 30) == 2


def a_short_press_is_seen_between_sleeps():
    panel = _panel()
    seen = []
    for is_down in (0, 1, 0, 0, 1, 1, 0, 0):
        circuit.wires[BUTTON].drives = lambda is_down=is_down: 0 if is_down else None
        seen.append(panel.was_pressed())
        circuit.wait(1000 * IDLE_MS)
    assert seen == [0, 0, 0, 0, 0, 1, 0, 0]


def each_state_has_its_own_light_and_the_motor_runs_once():
    panel, lights = _panel(), set()
    alerts = (signals.FATIGUED, signals.LOOSE_ELECTRODE)
    for state in (signals.IDLE, signals.RECORDING, signals.FAULT, alerts[0], alerts[1]):
        light, motor = [], []
        for _ in range(40):
            panel.feed_watchdog()
            panel.show(state)
            light.append(circuit.wires[LED].level)
            motor.append(circuit.wires[MOTOR].level)
            circuit.wait(100_000)
        assert any(light)
        assert light[:20] == light[20:]
        assert any(motor[:20]) == (state in alerts)
        assert not any(motor[20:])
        lights.add(tuple(light))
    assert len(lights) == 5


def an_idle_panel_allocates_nothing():
    panel = _panel()
    micropython.heap_lock()
    try:
        panel.feed_watchdog()
        panel.show(signals.IDLE)
        was_pressed = panel.was_pressed()
    finally:
        micropython.heap_unlock()
    assert not was_pressed


def usb_never_waits_for_a_host_that_reads_slowly_or_not_at_all():
    cable = _Cable()
    port = UsbPort(cable)
    link = UsbLink(port, port)
    payloads = [bytes([size % 251]) * size for size in (0, 51, 52, 53, 7000, 1)]
    for payload in payloads:
        unsent = encode_frame(1, payload)
        while unsent:
            sent = link.write(unsent)
            unsent = unsent[sent:]
            cable.room += 0 if sent else 37
    cable.room = 1000
    link.readinto(bytearray(1))
    assert Decoder().feed(cable.sent) == [(1, payload) for payload in payloads]
    assert "stalls" in raises(DataSheetError, port.write, bytes(257))


def usb_waits_only_once_for_a_host_that_has_stopped_reading():
    port = UsbPort(_Cable())
    link = UsbLink(port, port)
    assert [link.write(memoryview(bytes(1000))) for _ in range(3)] == [320, 0, 0]
    assert port.waits == 1


def a_pulled_cable_never_stalls_usb_and_the_link_resumes():
    """The cable goes at every phase of USB's frames, with the loop busy, asleep or stalled."""
    cable, data = _Cable(), memoryview(bytes(range(64)) * 10)
    port = UsbPort(cable)
    link = UsbLink(port, port)
    cable.room = 1 << 20
    for step_us in (130, 900, 2100, 15_000, 400_000, 2_048_000):
        for phase_us in range(0, 1000, 170):
            cable.sent = b""
            taken = link.write(data)
            circuit.wait(phase_us)
            port.set_awake(False)
            for _ in range(40):
                circuit.wait(step_us)
                taken += link.write(data)
            assert taken <= len(data) + 256
            before_us = circuit.now_us
            assert link.write(data) == 0
            assert circuit.now_us == before_us
            port.set_awake(True)
            circuit.wait(1000)
            assert link.write(data) == len(data)
            assert cable.sent == bytes(range(64)) * (10 + taken // 64)


def a_suspended_port_claims_room_that_it_lacks():
    port = UsbPort(_Cable())
    port.set_awake(False)
    port.write(bytes(256))
    circuit.wait(3000)
    assert port.is_ready(4)
    assert "stalls" in raises(DataSheetError, port.write, b"x")


def usb_seldom_has_to_watch_for_a_frame():
    cable = _Cable()
    port = UsbPort(cable)
    link = UsbLink(port, port)
    for _ in range(300):
        cable.room, cable.sent = 64, b""
        circuit.wait(15_300)
        assert link.write(memoryview(bytes(64))) == 64
    assert circuit.now_us - 300 * 15_300 < 6000


def usb_reads_only_what_has_arrived():
    cable, buffer = _Cable(), bytearray(100)
    port = UsbPort(cable)
    link = UsbLink(port, port)
    cable.waiting = bytes(range(130))
    assert [link.readinto(buffer) for _ in range(3)] == [100, 30, 0]
    assert buffer[:30] == bytes(range(100, 130))
