"""The PIO programs on an independent emulator, against chips that are modelled bit by bit."""

import ast
import json
import random
from pathlib import Path

import pytest
from pioemu import State, emulate

import myogauge_firmware
from myogauge._wearable.simulator import run_script

# Each line with what ports/rp2/modules/rp2.py makes of it, in MicroPython 1.26.0 and 1.29 alike.
# After changing a program, print its first item on a board, or with that file.
LISTINGS = {
    "read_ads129x": [
        (0x80A0, "pull().side(0)"),
        (0xA047, "mov(y, osr).side(0)"),
        (None, "label('frame')"),
        (0xA0E2, "mov(osr, y).side(0)"),
        (0x20A5, "wait(1, pin, 5).side(0)"),
        (0x2025, "wait(0, pin, 5).side(0)"),
        (None, "wrap_target()"),
        (0x6028, "out(x, 8).side(0)"),
        (0x0022, "jmp(not_x, 'frame').side(0)"),
        (0x6104, "out(pins, 4).side(0)[1]"),
        (None, "label('bit')"),
        (0xB142, "nop().side(1)[1]"),
        (0x4001, "in_(pins, 1).side(0)"),
        (0x0048, "jmp(x_dec, 'bit').side(0)"),
        (0xAF42, "nop().side(0)[15]"),
        (0xE009, "set(pins, 9).side(0)"),
    ],
    "read_hx711": [
        (None, "wrap_target()"),
        (0x20A0, "wait(1, pin, 0).side(0)"),
        (0x2020, "wait(0, pin, 0).side(0)"),
        (0xE038, "set(x, 24).side(0)"),
        (None, "label('bit')"),
        (0xB142, "nop().side(1)[1]"),
        (0x4001, "in_(pins, 1).side(0)"),
        (0x0043, "jmp(x_dec, 'bit').side(0)"),
        (0x8000, "push(noblock).side(0)"),
    ],
}
# What the real drivers give their state machines.
PRINT_SETTINGS = """
import json
from myogauge_boards.simulated import chips
chips.install()
from machine import Pin
from myogauge_boards.pico2w.wiring import Wiring
from myogauge_boards.pico2w_ads1299.front_end import connect
from myogauge_boards.simulated.pico import attach_ads_chips
from myogauge_firmware.drivers.hx711 import Hx711

attach_ads_chips(2)
found = {"HX711": Hx711(Pin(10), Pin(11), None, 0)._machine.settings}
for count in (1, 8, 9, 16):
    driver, _ = connect(Wiring({"emg": [str(k) for k in range(count)]}))
    driver.start(False)
    found[str(count)] = driver._bus._machine.settings
    driver.stop()
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def settings():
    return json.loads(run_script(PRINT_SETTINGS))


def run(name, settings, chip, duration_us):
    """What the program pushed. The emulator reads from pin 0, so pins count from ``in_base``."""
    listing, first = LISTINGS[name], settings["in_base"]
    before_wrap = listing[: listing.index((None, "wrap_target()"))]
    base = settings.get("out_base", first) - first
    idle = settings.get("out_init", [])
    clock = settings["sideset_base"] - first
    state = State(
        pin_directions=(1 << len(idle)) - 1 << base | 1 << clock,
        pin_values=sum((level & 1) << base + k for k, level in enumerate(idle)),
    )
    state.transmit_fifo.append(settings.get("word", 0))

    def levels(state: State) -> int:
        return chip.levels(1e6 * state.clock / settings["freq"], state.pin_values << first) >> first

    pushed = []
    for _, after in emulate(
        [opcode for opcode, _ in listing if opcode is not None],
        stop_when=lambda _, state: 1e6 * state.clock / settings["freq"] > duration_us,
        initial_state=state,
        input_source=levels,
        auto_push=settings.get("autopush", False),
        push_threshold=settings.get("push_thresh", 32),
        shift_isr_right=settings.get("in_shiftdir") == 1,
        shift_osr_right=settings.get("out_shiftdir") == 1,
        out_base=base,
        out_count=len(idle),
        set_base=settings.get("set_base", first) - first,
        set_count=len(settings.get("set_init", [])),
        side_set_base=clock,
        side_set_count=1,
        wrap_target=sum(opcode is not None for opcode, _ in before_wrap),
    ):
        while after.receive_fifo:
            pushed.append(after.receive_fifo.popleft())
    return pushed


class TwoAds129x:
    """On the pins of the wiring table, with the timing of SBAS499 and a clock that is 2 % fast."""

    DOUT, SCLK, DIN, DRDY, SELECTS = 16, 18, 19, 21, (17, 20)
    FIRST_US, PERIOD_US, FOUR_CLOCKS_US = 30, 490, 2.0

    def __init__(self):
        noise = random.Random(1)
        self.frames = [[noise.randbytes(27) for _ in self.SELECTS] for _ in range(3)]
        self.conversion, self.selected = -1, None
        self.clock = self.bit = self.shifted = self.fell_us = 0
        self.data_ready = 0  # An earlier recording's last conversion was never read.

    def levels(self, now_us, pins):
        conversion, phase_us = divmod(now_us - self.FIRST_US, self.PERIOD_US)
        if phase_us > self.PERIOD_US - self.FOUR_CLOCKS_US:
            assert self.selected is None, "a read overlaps the next conversion"
            self.data_ready = 1
        if conversion > self.conversion:
            self.conversion, self.data_ready = int(conversion), 0
        low = [k for k, pin in enumerate(self.SELECTS) if not pins >> pin & 1]
        assert len(low) < 2, "two chips drive DOUT"
        assert not pins >> self.DIN & 1, "DIN must stay low"
        clock, selected = pins >> self.SCLK & 1, low[0] if low else None
        if selected != self.selected:
            assert clock == self.clock == 0, "CS moved with SCLK high"
            assert selected is not None or now_us - self.fell_us >= self.FOUR_CLOCKS_US
            self.selected, self.shifted = selected, 0
        if clock > self.clock:
            frame = self.frames[self.conversion][selected]
            self.bit = frame[self.shifted // 8] >> 7 - self.shifted % 8 & 1
            self.shifted += 1
        elif clock < self.clock:
            self.fell_us, self.data_ready = now_us, 1
        self.clock = clock
        return self.bit << self.DOUT | self.data_ready << self.DRDY


class Hx711:
    """An unread result holds DOUT low, but for the 75 us in which the next one replaces it."""

    DOUT, CLOCK = 10, 11
    PERIOD_US, UPDATE_US = 400, 75  # The real period is 30 times as long.
    RESULTS = (0x123456, 0x800001, 0x7FFFFE, 0)

    def __init__(self):
        self.conversion = self.pulses = self.clock = self.rose_us = 0

    def levels(self, now_us, pins):
        # It is switched on just before an update, where reading at once would be too late.
        conversion, phase_us = divmod(now_us + self.PERIOD_US - 100, self.PERIOD_US)
        if conversion > self.conversion:
            self.conversion, self.pulses = int(conversion), 0
        clock, is_updating = pins >> self.CLOCK & 1, phase_us >= self.PERIOD_US - self.UPDATE_US
        assert not (clock and is_updating), "a read straddles a conversion"
        if clock > self.clock:
            self.pulses, self.rose_us = self.pulses + 1, now_us
        elif clock < self.clock:
            assert 0.2 <= now_us - self.rose_us <= 50
        self.clock = clock
        if is_updating or self.pulses > 24:
            return 1 << self.DOUT
        return (self.RESULTS[self.conversion] >> 24 - self.pulses & 1) << self.DOUT


@pytest.mark.parametrize("name", LISTINGS)
def test_the_listing_is_of_the_program_that_ships(name):
    source = Path(myogauge_firmware.__file__).parent / "drivers" / "pio_programs.py"
    (program,) = [n for n in ast.parse(source.read_text()).body if getattr(n, "name", "") == name]
    assert [ast.unparse(line) for line in program.body[1:]] == [text for _, text in LISTINGS[name]]


@pytest.mark.parametrize(
    ("channels", "part_bytes"), [(1, [6]), (8, [27]), (9, [27, 6]), (16, [27, 27])]
)
def test_each_conversion_is_read_once_as_far_as_the_channels_in_use(settings, channels, part_bytes):
    chips = TwoAds129x()
    pushed = run("read_ads129x", settings[str(channels)], chips, 1000)
    assert bytes(pushed) == b"".join(
        part[:size]
        for frame in chips.frames[:2]
        for part, size in zip(frame, part_bytes, strict=False)
    )


def test_the_hx711_is_read_only_straight_after_a_conversion(settings):
    pushed = run("read_hx711", settings["HX711"], Hx711(), 1200)
    assert pushed == [result << 1 | 1 for result in Hx711.RESULTS[1:]]
