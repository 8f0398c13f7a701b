import re
import struct
import sys
import wave

import edfio
import numpy as np
import openpyxl
import pytest

from myogauge import InputError, Marker, read
from myogauge._io.readers import edf

pytestmark = pytest.mark.usefixtures("_in_process")
SIGNAL = np.random.default_rng(0).normal(size=2000).round(3)


def test_wav_equals_the_wave_module(data_dir):
    path = data_dir / "formats" / "wav" / "spikerbox.wav"
    (channel,) = read(path).emg
    with wave.open(str(path)) as file:
        assert channel.fs_hz == file.getframerate()
        expected = np.frombuffer(file.readframes(file.getnframes()), "<i2")
    np.testing.assert_array_equal(channel.samples, expected)


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_wav_counts_reach_their_rails(tmp_path, width):
    top = 2 ** (8 * width - 1)
    with wave.open(str(tmp_path / "a"), "wb") as file:
        file.setparams((2, width, 2000, 0, "NONE", ""))
        for value in (-top, 0, top - 1, -1):
            stored = value + 128 * (width == 1)
            file.writeframes(stored.to_bytes(width, "little", signed=width > 1))
    left, right = read(tmp_path / "a").emg
    assert tuple(left.samples) == left.rails == (-top, top - 1)
    assert list(right.samples) == [0, -1]


def test_biopac_equals_its_bytes(data_dir):
    path = data_dir / "formats" / "biopac" / "curls.acq"
    data, recording = path.read_bytes(), read(path)
    (interval_ms,) = struct.unpack_from(">d", data, 16)
    header = data.index(b"EMG (5 - 500 Hz)") - 6
    count, scale_mv, offset_mv = struct.unpack_from(">idd", data, header + 88)
    (channel,) = recording.emg
    assert (len(channel), channel.fs_hz) == (count, 1000 / interval_ms)
    counts = (channel.samples / 1000 - offset_mv) / scale_mv
    assert np.abs(counts - np.rint(counts)).max() < 1e-6
    assert np.rint(counts).astype(">i2").tobytes() in data
    assert [marker.text for marker in recording.markers] == [f"Segment {k}" for k in (1, 2, 3)]


def xdf_number(data, at):
    return int.from_bytes(data[at + 1 : at + 1 + data[at]], "little"), at + 1 + data[at]


def test_xdf_equals_its_bytes(data_dir):
    path = data_dir / "formats" / "xdf" / "clock_resets.xdf"
    data, end, rows, stamps_s = path.read_bytes(), 4, [], []
    while end < len(data):
        length, at = xdf_number(data, end)
        end = at + length
        if struct.unpack_from("<HI", data, at) == (3, 2):
            count, at = xdf_number(data, at + 6)
            for _ in range(count):
                stated = data[at] and struct.unpack_from("<d", data, at + 1)[0]
                stamps_s.append(stated or stamps_s[-1] + 0.01)
                rows.append(struct.unpack_from("<8f", data, at + 1 + data[at]))
                at += 33 + data[at]
    recording, steps_s = read(path), np.diff(stamps_s)
    for channel, expected in zip(recording.channels, np.transpose(rows), strict=True):
        np.testing.assert_array_equal(channel.samples[~np.isnan(channel.samples)], expected)
        assert channel.fs_hz == pytest.approx(1 / steps_s[abs(steps_s) < 1].mean(), rel=1e-3)
    assert (recording.emg, len(recording.markers)) == ((), 175)


def test_xdf_emg_keeps_its_time_across_a_dropout(tmp_path):
    def chunk(tag, body):
        return struct.pack("<BIHI", 4, len(body) + 6, tag, 1) + body

    info = (
        b"<info><name>arm</name><type>EMG</type><channel_count>1</channel_count><nominal_srate>"
        b"1000</nominal_srate><channel_format>double64</channel_format><desc><channels><channel>"
        b"<label>biceps</label><unit>millivolts</unit></channel></channels></desc></info>"
    )
    kept = [*range(800), *range(1100, 2000)]
    samples = b"".join(struct.pack("<Bdd", 8, 50 + k / 1000, SIGNAL[k]) for k in kept)
    body = chunk(2, info) + chunk(3, struct.pack("<BI", 4, len(kept)) + samples)
    (tmp_path / "a").write_bytes(b"XDF:" + body)
    (channel,) = read(tmp_path / "a").emg
    assert (channel.name, channel.fs_hz) == ("biceps", pytest.approx(1000))
    np.testing.assert_allclose(channel.samples[kept], 1000 * SIGNAL[kept])
    assert np.isnan(channel.samples[800:1100]).all()


@pytest.mark.parametrize(
    ("name", "library"), [("biopac/curls.acq", "bioread"), ("xdf/clock_resets.xdf", "pyxdf")]
)
def test_a_missing_library_gives_the_install_command(data_dir, monkeypatch, name, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=f"pip install {library}$"):
        read(data_dir / "formats" / name)


def test_xlsx_passes_over_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Age", 31])
    sheet = book.create_sheet("Samples")
    for row in (["Curls, left arm"], [], ["Time (ms)", "Biceps (mV)", "Marker"]):
        sheet.append(row)
    for k, value in enumerate(SIGNAL[:300]):
        sheet.append([k, None if k == 7 else value, "go" if k == 100 else None])
    book.save(tmp_path / "a")
    recording = read(tmp_path / "a")
    (channel,) = recording.emg
    assert (channel.name, channel.fs_hz) == ("Biceps", pytest.approx(1000))
    expected = np.where(np.arange(300) == 7, np.nan, 1000 * SIGNAL[:300])
    np.testing.assert_allclose(channel.samples, expected)
    assert recording.markers == (Marker(pytest.approx(0.1), "go"),)


@pytest.fixture
def dataset(tmp_path):
    folder = tmp_path / "sub-1" / "emg"
    folder.mkdir(parents=True)
    signals = [edfio.BdfSignal(SIGNAL, 1000, label=label) for label in "abc"]
    file = edfio.Bdf(signals, annotations=[edfio.EdfAnnotation(0.5, None, "go")])
    file.write(folder / "sub-1_task-curl_emg.bdf")
    (tmp_path / "dataset_description.json").write_text("{}")
    (tmp_path / "task-curl_emg.json").write_text('{"SamplingFrequency": 1000}')
    (tmp_path / "task-curl_channels.tsv").write_text(
        "name\ttype\tunits\tstatus\nbiceps brachii, long head\tEMG\tmV\tgood\n"
        "triceps\tEMG\tmV\tbad\ngrip\tMISC\tN\tgood\n"
    )
    (folder / "sub-1_task-curl_events.tsv").write_text(
        "onset\tduration\ttrial_type\n0.5\t0\tgo\n1.5\tn/a\tstop\n"
    )
    return tmp_path


@pytest.mark.parametrize("part", ["", "sub-1", "sub-1/emg/sub-1_task-curl_emg.bdf"])
def test_bids_sidecars_are_inherited(dataset, part):
    recording = read(dataset / part)
    assert [(c.name, c.kind, c.unit) for c in recording.channels] == [
        ("biceps brachii, long head", "emg", "uV"),
        ("triceps", "other", "mV"),
        ("grip", "force", "N"),
    ]
    np.testing.assert_allclose(recording.emg[0].samples, 1000 * SIGNAL, atol=0.01)
    assert recording.markers == (Marker(0.5, "go"), Marker(1.5, "stop"))


def test_bids_names_what_is_wrong(dataset):
    (dataset / "task-curl_channels.tsv").write_text("name\ttype\nx\tEMG\n")
    with pytest.raises(InputError, match=re.escape("task-curl_channels.tsv cannot be used")):
        read(dataset)
    (dataset / "sub-1" / "emg" / "sub-1_task-hold_emg.bdf").touch()
    with pytest.raises(InputError, match="holds 2 recordings"):
        read(dataset)


@pytest.mark.parametrize("pattern", ["holds/**/*.edf", "formats/bdf/*.bdf"])
def test_slices_on_demand_equal_the_whole(data_dir, monkeypatch, pattern):
    path = min(data_dir.glob(pattern))
    whole = read(path).channels
    monkeypatch.setattr(edf, "_MOST_BYTES_READ_AT_ONCE", 0)
    for lazy, eager in zip(read(path).channels, whole, strict=True):
        assert not isinstance(lazy.source, np.ndarray)
        for span in (slice(None), slice(999, 4003, 7), slice(-5, 10**9), slice(9, 3)):
            np.testing.assert_array_equal(lazy.source[span], eager.samples[span])
