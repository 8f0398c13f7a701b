"""Sketches as people write them, over a pseudo-terminal."""

import numpy as np
import pytest

import myogauge
from myogauge import Amplifier, DeviceError, InputError
from myogauge._session.amplifiers import open_amplifier
from myogauge._session.amplifiers.lines import Layout

COUNTS = np.rint(512 + 20 * np.random.default_rng(0).normal(size=(2600, 2))).astype(int)


def printed(form, ticks=None):
    ticks = np.arange(len(COUNTS)) if ticks is None else ticks
    return [form.format(t=t, a=a, b=b) for t, (a, b) in zip(ticks, COUNTS, strict=True)]


def logged(address, tmp_path, duration_s=2.2, **choices):
    path = tmp_path / "set.myolog"
    analysis = myogauge.record(Amplifier(address, **choices), path, duration_s=duration_s)
    return analysis, myogauge.read(path)


@pytest.mark.parametrize(
    ("opening", "form", "names"),
    [
        ("12\r\n", "{a}\r\n", ["1"]),
        ("2,498\n", "{a},{b}\n", ["1", "2"]),
        ("\xff\x00ets Jul 29 2019\r\nEMG ready\r\n", "{a} {b} \r\n", ["1", "2"]),
        ("Starting\r\nbiceps\ttriceps\r\n", "{a}\t{b}\r\n", ["biceps", "triceps"]),
        ("A0, A1\r", "{a}, {b}\r", ["A0", "A1"]),
        ("ght:3\r\n", "left:{a},right:{b}\r\n", ["left", "right"]),
        ("\n0\n", "Min:0 EMG:{a} Max:1023\n", ["EMG"]),
        ("seq,emg\n", "{t},{a}\n", ["emg"]),
    ],
)
def test_layouts_give_their_names_and_every_sample(sketch, tmp_path, opening, form, names):
    analysis, log = logged(sketch([opening, *printed(form)]), tmp_path, fs_hz=1000)
    assert [channel.name for channel in log.emg] == names
    assert analysis.lost_samples == 0
    for channel, sent in zip(log.emg, COUNTS.T, strict=False):
        np.testing.assert_array_equal(channel.samples[:2200], sent[:2200])


@pytest.mark.parametrize(
    ("form", "ticks", "fs_hz"),
    [
        ("{t},{a}\n", (2**32 - 900_000 + 1040 * np.arange(2600)) % 2**32, 1e6 / 1040),
        ("{t},{a}\n", (2**31 - 900_000 + 1000 * np.arange(2600)).astype(np.int32), 1000),
        ("{a} {t}\n", 800 * np.arange(2600) % 2**16, 1250),
        ("ms:{t},emg:{a}\n", (65_000 + np.arange(2600) * 1000 // 1200) % 2**16, 1200),
        ("{t}\t{a}\n", 5000 + np.arange(2600) * 1000 // 870, 870),
        ("time:{t},emg:{a}\n", np.arange(2600) * 1000 // 999, 999),
        ("{t:.6f},{a}\n", np.arange(2600) / 1111.1, 1111.1),
    ],
    ids=["micros", "signed", "16-bit µs", "16-bit ms", "millis", "nearly 1 kHz", "seconds"],
)
def test_stamps_give_the_rate_through_their_overflow(sketch, tmp_path, form, ticks, fs_hz):
    address = sketch(["\n0\n", *printed(form, ticks)], unplugs=True)
    analysis, log = logged(address, tmp_path, duration_s=1.9)
    assert [channel.fs_hz for channel in log.emg] == [pytest.approx(fs_hz, rel=0.001)]
    assert analysis.lost_samples == 0
    assert not any("jumped" in warning for warning in analysis.warnings)


@pytest.mark.parametrize(
    "form", ["{a}", "{a};{b}", "{a}\t{b}", "{a} {b}", "l:{a},r:{b}", "{a}, {b}"]
)
def test_decimal_commas_part_no_columns(form):
    volts = COUNTS * 0.01
    texts = np.char.replace(np.char.mod("%.2f", volts), ".", ",")
    lines = [form.format(a=a, b=b) for a, b in texts]
    np.testing.assert_allclose(Layout(lines).parse(lines), volts[:, : form.count("{")])


@pytest.mark.parametrize(
    "form", ["{a},{b}", "{a},{b};", "{a:04},{b:04}", "emg:{a},{b}", "{a},{b} "]
)
def test_a_comma_between_whole_numbers_parts_them(form):
    lines = printed(form)
    np.testing.assert_array_equal(Layout(lines).parse(lines), COUNTS)


def test_the_rate_of_bare_lines_is_measured(sketch):
    with open_amplifier(Amplifier(sketch(printed("{a}\n") * 3, lines_per_s=870))) as amplifier:
        assert amplifier.stream.rate_hz == pytest.approx(870, rel=0.02)


@pytest.mark.parametrize("ticks", [1000 * np.arange(2600), np.arange(2600) % 256])
def test_lost_and_damaged_lines_are_counted_and_flagged(sketch, tmp_path, ticks):
    lines = ["\n0\n", *printed("{t},{a}\n", ticks)]
    lines[1801:1803] = [lines[1801][:-3] + lines[1802]]
    lines[1501:1541] = ["Battery: 87\n"]
    analysis, log = logged(sketch(lines), tmp_path, fs_hz=1000)
    assert analysis.lost_samples == 42
    samples = log.emg[0].samples[:2200]
    assert np.flatnonzero(np.isnan(samples)).tolist() == [*range(1500, 1540), 1800, 1801]
    np.testing.assert_array_equal(samples[1802:], COUNTS[1802:2200, 0])
    assert ["gap" in window.flags for window in analysis.windows["2"][:2]] == [False, True]


def test_a_restart_of_the_board_is_flagged(sketch, tmp_path):
    ticks = 1000 * np.r_[90_000:92_100, 0:500]
    analysis, _ = logged(sketch(printed("{t},{a}\n", ticks)), tmp_path, fs_hz=1000)
    assert analysis.lost_samples == 1
    assert any("clock jumped" in warning for warning in analysis.warnings)


def test_a_force_that_only_rises_is_no_clock(sketch):
    lines = printed("{a},{t:.2f}\n", (np.arange(2600) / 100) ** 2)
    with open_amplifier(Amplifier(sketch(lines), fs_hz=1000)) as amplifier:
        assert (amplifier.stream.rate_hz, len(amplifier.stream.columns)) == (1000, 2)


def test_an_unplugged_board_leaves_all_that_it_sent(sketch, tmp_path):
    address = sketch(["\n0\n", *printed("{t},{a}\n")], unplugs=True)
    with pytest.raises(DeviceError, match=r"unplugged.*The log holds the first 2\.6 s"):
        logged(address, tmp_path, duration_s=None, fs_hz=1000)
    assert myogauge.read(tmp_path / "set.myolog").emg[0].samples.tolist() == COUNTS[:, 0].tolist()


@pytest.mark.parametrize(
    ("lines", "explanation"),
    [
        (printed("{t},{a}\n", 10_000 * np.arange(2600)), "100 samples a second.*delay"),
        ([f"{100 + 80 * np.sin(k / 300):.0f}\n" for k in range(2600)], "envelope.*RAW"),
        (["\x8f\xe0f\x18\x86\n"] * 2600, "not a steady stream of numbers.*baud"),
    ],
)
def test_what_cannot_be_analysed_is_explained(sketch, tmp_path, lines, explanation):
    with pytest.raises(InputError, match=explanation):
        logged(sketch(lines), tmp_path, fs_hz=1000 if "100 " not in explanation else 100)
    assert not list(tmp_path.iterdir())


def test_a_missing_port_is_explained(tmp_path):
    with pytest.raises(DeviceError, match="Plug the board in"):
        myogauge.record(Amplifier(f"text:{tmp_path / 'port'}@9600"))
