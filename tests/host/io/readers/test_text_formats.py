"""Forms of each text format that the real recordings do not show."""

import gzip
import json
import re
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from myogauge import InputError, read

NAN = np.nan
BITALINO = {
    "device": "bitalino_rev",
    "sampling rate": 1000,
    "column": ["nSeq", "I1", "A1"],
    "resolution": [4, 1, 10],
    "sensor": ["EMGBITREV"],
    "label": ["A1"],
}
# Each is a file, its rate, and its first EMG channel.
SAMPLES = {
    "Vicon with a lost row and trajectories": (
        "Devices\n1000\n,,Plate 1 - Force,Myon - Voltage\nFrame,Sub Frame,Fz,biceps\n,,N,mV\n"
        "1,0,9,1\n1,1,9,2\n2,0,9,3\n2,1,9,4\n3,1,9,6\n4,0,9,7\n\n"
        "Trajectories\n500\n,,S:A,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n1,0,5,5,5\n",
        1000,
        [1e3, 2e3, 3e3, 4e3, NAN, 6e3, 7e3],
    ),
    "EMGworks with a column of remarks": (
        "X[s],S 1: EMG 1 [V],Remarks\n0,1e-6,ready\n0.001,3e-6,\n0.002,2e-6,go\n",
        1000,
        [1, 3, 2],
    ),
    "EMGworks padded with zeros": (
        'X[s],"S 1: ACC.X 1 [g]",X[s],"S 1: EMG 1 [V]"\n'
        "0,1,0,1e-6\n0.002,1,0.001,3e-6\n0,0,0.002,2e-6\n0,0,0.003,0\n",
        1000,
        [1, 3, 2, 0],
    ),
    "BITalino below a title, losing a row as its counter wraps": (
        f"Day 1\n# OpenSignals Text File Format\n# {json.dumps({'a': BITALINO})}\n# EndOfHeader\n"
        + "".join(f"{n}\t0\t768\t\n" for n in (12, 13, 14, 0, 1, 2)),
        1000,
        np.array([1, 1, 1, NAN, 1, 1, 1]) * 0.25 * 3.3e6 / 1009,
    ),
    "OpenBCI without column names": (
        "%OpenBCI Raw EEG Data\n%Number of channels = 1\n%Sample Rate = 1000.0 Hz\n"
        + "".join(f"{n}, {n}.5, 0.0, 0.0, 0.0, 12:00:53.329, 1557936053329\n" for n in range(3)),
        1000,
        [0.5, 1.5, 2.5],
    ),
    "LabChart without times, changing range": (
        "Interval=\t0,5 ms\nChannelTitle=\tChannel 1\nRange=\t2,000 mV\n0,5\n0,25\t#1 go\n"
        "Interval=\t0,5 ms\nChannelTitle=\tChannel 1\nRange=\t500,0 µV\n7,5\n",
        2000,
        [500, 250, 7.5],
    ),
    "LabChart below a title, saved again with commas": (
        'Day 1,\nInterval=,1 ms\nChannelTitle=,"EMG, left"\nRange=,2 mV\n0,0.5\n0.001,0.25\n',
        1000,
        [500, 250],
    ),
    "lvm without times, in two segments": (
        "LabVIEW Measurement\t\nX_Columns\tNo\n***End_of_Header***\n"
        + 2
        * "\t\nChannels\t1\nY_Unit_Label\tVolts\nDelta_X\t0,001\n***End_of_Header***\n"
        "X_Value\tEMG\tComment\n\t0,001\n\t-0,002\n",
        1000,
        [1e3, -2e3, 1e3, -2e3],
    ),
    "OpenSim": (
        "e\nnRows=3\nendheader\ntime\tknee_moment\tsoleus\n0\t1\t.5\n.01\t2\t.1\n.02\t1\t.2\n",
        100,
        [0.5, 0.1, 0.2],
    ),
    "Arduino plotter with a damaged line": (
        "Ready\n"
        + "".join(f"millis:{n},emg:{n % 3}\n" for n in range(12)).replace("s:4,emg", "s:4,e#"),
        1000,
        [0, 1, 2, 0, NAN, 2, 0, 1, 2, 0, 1, 2],
    ),
    "Arduino monitor": (
        "".join(f"12:00:01.{2 * n:03} -> {500 + n % 3}\n" for n in range(6)),
        500,
        [500, 501, 502] * 2,
    ),
    "Arduino micros": (
        "".join(f"{7000 + 500 * n} {500 + n % 3}\n" for n in range(12)),
        2000,
        [500, 501, 502] * 4,
    ),
    "Arduino millis between separators": (
        "".join(f";{500 + n % 3};{70 + 2 * n};\n" for n in range(12)),
        500,
        [500, 501, 502] * 4,
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: gzip.compress(text.replace("\n", "\r").encode("cp1252")),
    ],
    ids=["utf-8", "utf-16", "gzip"],
)
def test_sample(tmp_path, name, saved):
    text, fs_hz, expected = SAMPLES[name]
    (tmp_path / "x").write_bytes(saved(text))
    (channel,) = read(tmp_path / "x").emg
    assert channel.fs_hz == fs_hz
    np.testing.assert_allclose(channel.samples, expected)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    name=st.sampled_from(list(SAMPLES)),
    at=st.floats(0, 1),
    removed=st.sampled_from([0, 1, 3, 20, 1000]),
    added=st.sampled_from(["", "\n", ",", "\t", '"', "x", "-", "0", "e99", "9" * 12, "nan", "#"]),
)
def test_a_damaged_file_opens_or_is_explained(tmp_path_factory, name, at, removed, added):
    text, path = SAMPLES[name][0], tmp_path_factory.getbasetemp() / "damaged"
    cut = int(at * len(text))
    path.write_bytes((text[:cut] + added + text[cut + removed :]).encode())
    with suppress(InputError):
        assert all(c.fs_hz > 0 and len(c) for c in read(path).channels)


def test_a_cut_or_endless_gzip_file_is_refused(tmp_path):
    packed = gzip.compress(b"time,emg\n" + (b"0," + b"0" * 5000 + b"\n") * 5000)
    for content, words in [(packed, "unpacks to over"), (packed[:3000], "cut off")]:
        (tmp_path / "x").write_bytes(content)
        with pytest.raises(InputError, match=words):
            read(tmp_path / "x")


def test_progress_rises_to_one(tmp_path):
    (tmp_path / "x").write_text("emg\n" + "1.25\n-3.5\n" * 100_000)
    fractions = []
    read(tmp_path / "x", fs_hz=1000, progress=fractions.append)
    assert len(set(fractions)) > 2
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_the_readers_start_without_scipy():
    code = "import sys, myogauge._io.readers; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("name", SAMPLES)
def test_a_header_in_capitals_or_with_more_blanks_means_the_same(tmp_path, name):
    def signals(text):
        (tmp_path / "x").write_text(text, encoding="utf-8")
        return [(c.kind, c.fs_hz, len(c)) for c in read(tmp_path / "x").channels]

    text = SAMPLES[name][0]
    # JSON's keys have one spelling, and a unit's case is its meaning.
    lines = [(line, "{" in line) for line in text.splitlines(keepends=True)]
    for pattern, respelled in (("[A-Za-z]{4,}", lambda word: word[0].upper()), (r"\b \b", "  ")):
        changed = (line if is_json else re.sub(pattern, respelled, line) for line, is_json in lines)
        assert signals("".join(changed)) == signals(text)
