import struct

import c3d
import ezc3d
import numpy as np
import pytest

from myogauge import Marker, read

pytestmark = pytest.mark.usefixtures("_in_process")
COUNTS = np.array([-2000, -1, 0, 1, 7, 2000] * 2)


def parameter(group, name, kind, shape, data):
    body = struct.pack("<bB", kind, len(shape)) + bytes(shape) + data + b"\0"
    return struct.pack("<bb", len(name), group) + name + struct.pack("<h", len(body) + 2) + body


def numbers(group, name, code, values, shape=None):
    data = struct.pack(f"<{len(values)}{code}", *values)
    return parameter(
        group, name, struct.calcsize(code), [len(values)] if shape is None else shape, data
    )


def texts(group, name, values):
    return parameter(group, name, -1, [24, len(values)], b"".join(v.ljust(24) for v in values))


def write(path, labels, scale=1.0, offset=0, general=1.0, counts=COUNTS, extra=b""):
    """Integer samples in mV at 1 kHz, laid out as the C3D specification says, from frame 101."""
    n = len(labels)
    first, last = (101, 100 + len(counts) // 2) if len(counts) < 65535 else (1, 65535)
    groups = (b"POINT", b"ANALOG", b"FORCE_PLATFORM", b"EVENT", b"TRIAL")
    section = b"".join(
        struct.pack("<bb", len(name), -k) + name + b"\3\0\0" for k, name in enumerate(groups, 1)
    )
    for group, name, code, value in (
        (1, b"USED", "h", 0),
        (1, b"FRAMES", "H", last - first + 1),
        (1, b"DATA_START", "h", 60),
        (1, b"SCALE", "f", 1),
        (1, b"RATE", "f", 500),
        (2, b"USED", "h", n),
        (2, b"RATE", "f", 1000),
        (2, b"GEN_SCALE", "f", general),
    ):
        section += numbers(group, name, code, [value], [])
    for suffix, part in ((b"", labels[:255]), (b"2", labels[255:]))[: 1 + (n > 255)]:
        section += texts(2, b"LABELS" + suffix, part)
        section += texts(2, b"UNITS" + suffix, [b"mV"] * len(part))
        section += numbers(2, b"SCALE" + suffix, "f", [scale] * len(part))
        section += numbers(2, b"OFFSET" + suffix, "H", [offset % 65536] * len(part))
    header = struct.pack("<BB5HfHHf", 2, 80, 0, 2 * n, first, last, 0, 1, 60, 2, 500)
    parameters = (bytes([1, 80, 58, 84]) + section + extra).ljust(58 * 512, b"\0")
    samples = np.repeat(counts, n).astype("<u2").tobytes()
    path.write_bytes(header.ljust(512, b"\0") + parameters + samples + bytes(-len(samples) % 512))
    return path


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name", ["c3d/jump_two_plates", "c3d/plate_type3", "c3d/qualisys", "vicon/analogs"]
)
def test_real_files_equal_the_c3d_package(data_dir, name):
    path = data_dir / "formats" / f"{name}.c3d"
    with path.open("rb") as file:
        reader = c3d.Reader(file)
        expected = np.hstack([analog for *_, analog in reader.read_frames()])
    channels = [c for c in read(path).channels if not c.name.startswith("plate ")]
    for channel, label, values in zip(channels, reader.analog_labels, expected, strict=True):
        assert (channel.name, channel.fs_hz) == (label.strip(), reader.analog_rate)
        is_emg = "EMG" in label and values.any()
        assert (channel.kind == "emg") == is_emg == (channel.unit == "uV")
        factor = 1e6 if is_emg else 1
        np.testing.assert_allclose(channel.samples, factor * values, rtol=1e-6)


def test_a_real_heel_strike_falls_where_its_plate_is_first_loaded(data_dir):
    recording = read(data_dir / "formats" / "c3d" / "qualisys.c3d")
    fz = next(channel for channel in recording.channels if channel.name == "plate 1 Fz")
    loaded_s = np.argmax(np.abs(fz.samples) > 20) / fz.fs_hz
    assert recording.markers[0] == Marker(pytest.approx(loaded_s, abs=0.015), "LHS")


def test_awkward_labels(tmp_path):
    labels = ["Sensor 1: EMG.A", "Sensor 1: EMG.A", "EMG épaule", "EMG 上腕", "EMG Rücken"]
    encoded = [label.encode() for label in labels[:-1]] + [labels[-1].encode("cp1252")]
    labels[1] += "_2"
    assert [c.name for c in read(write(tmp_path / "ü", encoded)).emg] == labels


@pytest.mark.parametrize("offset", [0, 300, -300])
def test_scale_and_offset(tmp_path, offset):
    (channel,) = read(write(tmp_path / "a", [b"biceps"], 0.25, offset, 0.5)).emg
    np.testing.assert_allclose(channel.samples, (COUNTS - offset) * 0.25 * 0.5 * 1000)


def test_unsigned_samples(tmp_path):
    unsigned = parameter(2, b"FORMAT", -1, [8], b"UNSIGNED")
    path = write(tmp_path / "a", [b"biceps"], -0.25, 32768, counts=COUNTS + 32768, extra=unsigned)
    np.testing.assert_allclose(read(path).emg[0].samples, COUNTS * -250)


def test_more_than_255_labels(tmp_path):
    labels = [f"muscle {k}" for k in range(300)]
    emg = read(write(tmp_path / "a", [label.encode() for label in labels], 0.5)).emg
    assert [channel.name for channel in emg] == labels
    np.testing.assert_allclose(emg[-1].samples, COUNTS * 500)


def test_events_count_from_the_first_frame(tmp_path):
    extra = numbers(4, b"TIMES", "f", [1, 0.5], [2, 1]) + texts(4, b"LABELS", [b"Foot Off"])
    path = write(tmp_path / "a", [b"biceps"], extra=extra + texts(4, b"CONTEXTS", [b"Left"]))
    assert read(path).markers == (Marker(pytest.approx(60.3), "Left Foot Off"),)


def test_a_plate_of_unknown_type_stays_raw(data_dir, tmp_path):
    file = ezc3d.c3d(str(data_dir / "formats" / "c3d" / "plate_type3.c3d"))
    file["parameters"]["FORCE_PLATFORM"]["TYPE"]["value"] = np.array([21, 21])
    file.write(str(tmp_path / "a.c3d"))
    recording = read(tmp_path / "a.c3d")
    assert (len(recording.channels), recording.plate_centres_m) == (16, ())
    assert "force plates" in recording.warnings[0]


def test_a_plate_with_negative_offsets(tmp_path):
    corners_mm = [300, 200, 0, 100, 200, 0, 100, 0, 0, 300, 0, 0]
    plate = (
        numbers(3, b"USED", "h", [1], [])
        + numbers(3, b"TYPE", "h", [2])
        + numbers(3, b"CHANNEL", "h", range(1, 7), [6, 1])
        + numbers(3, b"ORIGIN", "f", [0, 0, 0], [3, 1])
        + numbers(3, b"CORNERS", "f", corners_mm, [3, 4, 1])
        + texts(1, b"UNITS", [b"mm"])
    )
    labels = [b"%d" % k for k in range(6)]
    recording = read(write(tmp_path / "a", labels, 0.5, -300, extra=plate))
    fz = next(channel for channel in recording.channels if channel.name == "plate 1 Fz")
    np.testing.assert_allclose(fz.samples, (COUNTS + 300) * 0.5)
    np.testing.assert_allclose(recording.plate_centres_m, [(0.2, 0.1, 0)])
    assert recording.emg == ()


def test_more_frames_than_the_header_can_count(tmp_path):
    counts = np.arange(140_000) % 100
    extra = numbers(5, b"ACTUAL_START_FIELD", "H", [1, 0])
    extra += numbers(5, b"ACTUAL_END_FIELD", "H", [70_000 - 65_536, 1])
    path = write(tmp_path / "a", [b"biceps"], counts=counts, extra=extra)
    np.testing.assert_array_equal(read(path).emg[0].samples, 1000 * counts)
    path.write_bytes(path.read_bytes()[:-5120])
    assert "of 140,000 samples" in read(path).warnings[0]
