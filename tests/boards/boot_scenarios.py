"""A whole board from power-on, with a host that speaks the protocol by hand."""

import sys

from checks import raises

from myogauge_boards import pico2w_ads1299, pico2w_analog
from myogauge_boards.pico2w import pins, startup
from myogauge_boards.simulated import ble_stack
from myogauge_boards.simulated.chips import WatchdogReset, circuit
from myogauge_boards.simulated.chips.rp2350_adc import adc
from myogauge_boards.simulated.pico import attach_ads_chips
from myogauge_firmware.drivers import rp2_dma
from myogauge_shared.protocol import commands, radio
from myogauge_shared.protocol.framing import Decoder
from myogauge_shared.protocol.reports import REPLY, STATUS, Identity, Reply, Status
from myogauge_shared.settings import Settings

START = commands.Start(Settings(), raw=False).encode()


class _Host:
    is_wired = True

    def __init__(self, board):
        self.frames, self._decoder, self._unread, self._number = [], Decoder(), b"", 0
        self._step = startup.boot(board.NAME, board.connect, self).step

    def readinto(self, buffer):
        count = min(len(buffer), len(self._unread))
        buffer[:count], self._unread = self._unread[:count], self._unread[count:]
        return count

    def write(self, data):
        self.frames += self._decoder.feed(bytes(data))
        return len(data)

    def settle(self):
        while self._step():
            pass

    def latest(self, kind):
        return [payload for found, payload in self.frames if found == kind][-1]

    def ask(self, kind, argument=b""):
        self._number += 1
        self._unread = commands.Command(kind, 7, self._number, argument).to_wire()
        self.settle()
        return Reply.decode(self.latest(REPLY))

    def hello(self):
        return Identity.from_json(self.ask(commands.HELLO).text)

    def run(self, converter, bursts, burst_us=64_000):
        for _ in range(bursts):
            converter.run(burst_us)
            circuit.wait(burst_us)
            self.settle()


class _Module:
    pass


def _refusal_with_module(name, module, board):
    """Nothing that imported the real module may be loaded, nor the changed one outlive this."""
    loaded = dict(sys.modules)
    for key in loaded:
        if key.startswith("myogauge_shared"):
            del sys.modules[key]
    sys.modules[name] = module
    try:
        return _refusal(board)
    finally:
        sys.modules.clear()
        sys.modules.update(loaded)


def _refusal(board):
    host = _Host(board)
    problem, reply = host.hello().problem, host.ask(commands.START, START)
    assert (reply.accepted, reply.text) == (False, problem)
    return problem


def a_missing_ulab_is_named():
    for board in (pico2w_analog, pico2w_ads1299):
        assert "has no ulab" in _refusal_with_module("ulab", _Module(), board)


def a_ulab_without_sosfilt_is_named():
    import ulab

    partial = _Module()
    partial.numpy, partial.utils, partial.scipy = ulab.numpy, ulab.utils, _Module()
    partial.__version__, partial.scipy.signal = ulab.__version__, _Module()
    problem = _refusal_with_module("ulab", partial, pico2w_analog)
    assert "sosfilt" in problem
    assert "Flash a MicroPython image" in problem


def a_ulab_that_computes_wrongly_is_named():
    import ulab

    from myogauge_shared import ulab_shortcuts

    class Utils:
        def spectrogram(self, signal, scratchpad, out):
            out[:] = ulab.numpy.roll(ulab.utils.spectrogram(signal), 9)

    real, ulab_shortcuts.utils = ulab_shortcuts.utils, Utils()
    try:
        assert "This ulab computes wrongly" in _refusal(pico2w_analog)
    finally:
        ulab_shortcuts.utils = real


def a_missing_chip_is_named():
    assert "No ADS1299 or ADS1298 answers" in _refusal(pico2w_ads1299)


def a_wrong_board_json_is_named():
    for content, reason in (
        (b"", "syntax error"),
        (b"\xff\xfe{\x00", "syntax error"),
        (b"[]", "curly brackets"),
        (b'{"version": 2}', "only version 1"),
        (b'{"emgs": []}', '"emgs"'),
        (b'{"emg": ["a", "a"]}', '"a" is used twice'),
        (b'{"emg_gain": 0}', "cannot be 0"),
        (b'{"force": {"pin": "GP29", "full_scale": 1}}', "GP26, GP27, GP28, HX711"),
        (b'{"force": {"pin": "HX711"}}', '"full_scale"'),
        (b'{"battery": "GP26", "travel": {"pin": "GP26", "full_scale": 1}}', "used twice"),
        (
            b'{"battery": "GP26", "travel": {"pin": "GP27", "full_scale": 1},'
            b' "force": {"pin": "GP28", "full_scale": 1}}',
            "needs 4 analogue pins",
        ),
    ):
        with open("board.json", "wb") as file:
            file.write(content)
        problem = _refusal(pico2w_analog)
        assert "board.json is wrong" in problem, problem
        assert reason in problem, problem


def a_version_1_board_json_is_read():
    with open("board.json", "wb") as file:
        file.write(
            b'\xef\xbb\xbf{"version": 1, "emg": ["Biceps"], "emg_gain": 100, "battery": "GP28",'
            b' "force": {"pin": "HX711", "full_scale": 200, "mv_per_v": 2},'
            b' "travel": {"pin": "GP27", "full_scale": 100, "name": "Fingertip"}}'
        )
    circuit.volts[28] = 2.15
    identity = _Host(pico2w_analog).hello()
    found = [(source.name, source.unit) for source in identity.inputs + identity.sensors]
    assert found == [("Biceps", "uV"), ("force", "N"), ("Fingertip", "mm")]
    assert (identity.problem, identity.battery_percent) == (None, 100)


def the_watchdog_recovers_a_hang_and_the_host_is_told():
    (chip,) = attach_ads_chips(1)
    host = _Host(pico2w_ads1299)
    for _ in range(3):
        circuit.wait(7_000_000)
        assert host.hello().notices == []
    assert host.ask(commands.START, START).accepted
    raises(WatchdogReset, circuit.wait, 9_000_000)

    host = _Host(pico2w_ads1299)  # The chip is still streaming.
    (notice,) = host.hello().notices
    assert "watchdog" in notice
    assert host.ask(commands.START, START).accepted
    host.run(chip, 8)
    assert Status.decode(host.latest(STATUS)).sample_count == 1024


def _boot_with_radio(*hangs_s):
    """Each start of the radio takes the next of these times. Returns the host, and the resets."""
    waits = list(hangs_s)

    class Radio(ble_stack.Stack):
        def active(self, is_active):
            circuit.wait(1_000_000 * waits.pop(0))
            super().active(is_active)

    ble_stack._stack = Radio()
    sys.modules["bluetooth"] = ble_stack
    try:
        for resets in range(5):
            try:
                return _Host(pico2w_analog), resets
            except WatchdogReset:
                pass
    finally:
        del sys.modules["bluetooth"]
        for name in [name for name in sys.modules if name.startswith("myogauge_firmware.ble")]:
            del sys.modules[name]


def a_radio_that_hangs_once_is_started_again():
    host, resets = _boot_with_radio(3600, 1)
    assert (resets, host.ask(radio.RADIO_NAME).text, host.hello().notices) == (1, "MYO-1A2B", [])


def a_radio_that_always_hangs_is_named_and_leaves_usb_working():
    host, resets = _boot_with_radio(3600, 15)  # MicroPython itself gives up after 15 s.
    assert resets == 2
    assert "radio did not start" in host.ask(radio.RADIO_NAME).text
    assert host.ask(commands.START, START).accepted
    raises(WatchdogReset, circuit.wait, 9_000_000)
    assert _boot_with_radio(1)[0].ask(radio.RADIO_NAME).accepted


def the_regulator_is_put_in_its_quiet_mode():
    _boot_with_radio(1)
    assert circuit.regulator_mode.level == 1


def the_idle_loop_sleeps_and_ctrl_c_stops_the_watchdog_and_the_motor():
    stepped_us = []

    class Interrupted:
        def step(self):
            stepped_us.append(circuit.now_us)
            self.link_is_blocked = len(stepped_us) == 1
            if circuit.slept_us < 100_000 and circuit.now_us < 1_000_000:
                return False
            circuit.wires[pins.MOTOR].level = 1
            raise KeyboardInterrupt

    def build(*parts, real_build=startup._build):
        real_build(*parts)
        startup._build = real_build
        return Interrupted()

    startup._build = build

    # WebAssembly MicroPython is built without the emergency buffer.
    startup.micropython = _Module()
    startup.micropython.alloc_emergency_exception_buf = lambda size: None
    raises(KeyboardInterrupt, startup.run_board, "board", pico2w_analog.connect)
    assert circuit.slept_us == circuit.now_us
    assert 0 < stepped_us[1] - stepped_us[0] < stepped_us[2] - stepped_us[1]
    circuit.wait(60_000_000)
    assert not circuit.wires[pins.MOTOR].level
    assert _Host(pico2w_analog).hello().notices == []


def _check_overrun(board, converter, frame_bytes):
    rp2_dma.SIZE_LIMITS_BYTES = (1280 * frame_bytes,) * 2  # As long as the ring of 16 channels.
    host = _Host(board)
    assert host.ask(commands.START, START).accepted
    host.run(converter, 8)
    host.run(converter, 1, 400_000)
    host.run(converter, 1, 112_000)
    assert Status.decode(host.latest(STATUS)).overrun_samples == 0
    host.run(converter, 1, 1_024_000)
    host.run(converter, 8)
    status = Status.decode(host.latest(STATUS))
    assert status.sample_count == 5120
    # Of 2048 samples the ring keeps 1279, and blocks of 256 are lost whole.
    assert status.overrun_samples == status.lost_samples == 1024, status.__dict__


def a_long_stall_overruns_the_adcs_ring_and_is_reported():
    _check_overrun(pico2w_analog, adc, 2)


def a_long_stall_overruns_the_chips_ring_and_is_reported():
    (chip,) = attach_ads_chips(1)
    with open("board.json", "w") as file:
        file.write('{"emg": ["a"]}')
    _check_overrun(pico2w_ads1299, chip, 6)


def a_loose_electrode_runs_the_motor():
    (chip,) = attach_ads_chips(1)
    with open("board.json", "w") as file:
        file.write('{"emg": ["a"]}')
    host, levels = _Host(pico2w_ads1299), []
    circuit.wires[pins.MOTOR].listens = levels.append
    assert host.ask(commands.START, START).accepted
    host.run(chip, 40)
    assert levels == [1, 0, 1, 0], levels
