"""What instruments state in their exports is used, and names stay above their columns."""

import gzip
import json
import zipfile

import edfio
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from myogauge import InputError, Marker, analyze, read

pytestmark = pytest.mark.usefixtures("_in_process")
A, B = np.random.default_rng(4).normal(0, 0.2, (2, 300)).round(4)
AWKWARD = """acqknowledge.mat biometrics.txt biopac_tabs.txt blank_signal.edf brainflow_raw.csv
bytes_after_records.edf class_column.txt force_sheet_first.xlsx labchart_two_muscles.mat
last_line.txt megawin.mat needle.hea noraxon_signal.csv sd_card.csv shimmer.csv simple_text.txt
strict.xlsx unit_in_cells.csv"""


@pytest.mark.parametrize("name", AWKWARD.split())
def test_awkward_files_give_the_values_that_they_were_made_from(data_dir, name):
    cases = json.loads((data_dir / "awkward/cases.json").read_text())
    expected = next(case["expect"] for case in cases if case["file"] == name)
    unstated = name in ("biometrics.txt", "force_sheet_first.xlsx", "sd_card.csv")
    emg = read(data_dir / "awkward" / name, fs_hz=expected["fs_hz"] if unstated else None).emg
    first = emg[0]
    assert (len(emg), len(first)) == (expected["emg_channels"], expected["samples"])
    assert (first.fs_hz, first.unit) == (expected["fs_hz"], expected["unit"])
    assert expected["channel"] in (None, first.name)
    assert np.isnan(first.samples).sum() == expected.get("missing_samples", 0)
    assert np.nanstd(first.samples) == pytest.approx(expected["rms"], abs=0.1)


def test_a_drifting_clock_is_no_fatigue_and_repeats_are_no_spectrum(data_dir):
    result = analyze(read(data_dir / "awkward/drifting_clock.csv"))
    assert any("drifts between" in warning for warning in result.warnings)
    assert [each.verdict for each in result.sets] == ["none"]
    held = analyze(read(data_dir / "awkward/held_values.csv"))
    assert any("200 Hz" in warning for warning in held.warnings)
    assert {window.mf_hz for window in held.windows["emg"]} == {None}


def rows(form):
    return "".join(
        form.format(n=n, t=n / 2000, a=a, b=b) + "\n"
        for n, (a, b) in enumerate(zip(A, B, strict=True))
    )


# Each holds "left arm" and "right arm" in millivolts, at 2000 Hz.
TEXTS = {
    "BTS": "BTS ASCII format\n\nType:   \tEmg tracks\nMeasure unit: \tmV\n\nTracks: \t2\n"
    "Frequency:  \t2000 Hz\nFrames: \t300\nStart time: \t0.000\n\n"
    " Frame\t  Time\tleft arm\tright arm\t\n" + rows("{n:6}\t{t:.3f}\t{a}\t{b}\t"),
    "MyoResearch": "Name\tcurl\nFrequency\t2000\nDate\t1.2.2020\n\n"
    '"Time,s"\t"left arm,mV"\t"right arm,mV"\n' + rows("{t:.3f}\t{a}\t{b}"),
    "Noraxon": '"type";"begin_time";"frequency";"count";"project"\n"record";0.5;2e3;300;"x"\n\n'
    + '"time";"Marker";"left arm (mV)";"right arm (mV)"\n'
    + rows("{t};;{a};{b}"),
    "BioSPPy": "# Simple Text Format\n# Sampling Rate (Hz):= 2000.00\n# Units:= mV\n"
    "# Labels:= left arm\tright arm\n" + rows("{a}\t{b}"),
    "Biometrics": "File Name: a.log\n"
    "Channel 1: 'left arm', 300 values, engineering units: mV, no filters.\n"
    "Channel 2: 'right arm', 300 values, engineering units: mV, no filters.\n"
    "Channel 5: 'FX', 15 values, engineering units: deg, no filters, "
    "extrapolated from 100 to 2000 samples per second.\n\n" + rows("{a}\t{b}\t3"),
    "BIOPAC": "a.acq\n0.5 msec/sample\n3 channels\nleft arm\nmV\nright arm\nmV\nTrigger\n\n"
    "min,CH1,CH2,CH9,\n,300 samples,300 samples,300 samples,\n" + rows("0.0{n:04},{a},{b},0,"),
    "Shimmer Capture": "S1\tS1\tS1\nTimestamp\tleft arm\tright arm\nCAL\tCAL\tCAL\n"
    "s\tmVolts\tmVolts\n" + rows("{t}\t{a}\t{b}"),
    "an unfamiliar unit": "time,left arm,right arm,skin\nsec,mV,mV,microsiemens\n"
    + rows("{t},{a},{b},{a}"),
    "a row of lengths": "Notch frequency: 50 Hz\nSampling interval: 0.5 ms\n"
    "left arm (mV),right arm (mV)\n300,300\n" + rows("{a},{b}"),
    "doubled tabs": "time\t\tleft arm (mV)\t\tright arm (mV)\n" + rows("{t}\t{a}\t{b}"),
    "quoted line breaks": 'time,"left arm\n(mV)","right arm\n(mV)",note\n'
    + rows("{t},{a},{b},").replace(",\n", ',"one,\ntwo"\n', 1),
    "units in cells": "time;left arm;right arm\n" + rows("{t} s;{a} mV;{b}mV").replace(".", ","),
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_header_gives_rate_names_and_units(tmp_path, name):
    (tmp_path / "x").write_text(TEXTS[name])
    emg = read(tmp_path / "x").emg
    assert [(c.name, c.unit, c.fs_hz) for c in emg] == [
        ("left arm", "uV", 2000),
        ("right arm", "uV", 2000),
    ]
    np.testing.assert_allclose([c.samples for c in emg], [1000 * A, 1000 * B])


@pytest.mark.parametrize("titles", ["time\t\tsoleus\t\tvasti", "time soleus  vasti"])
@pytest.mark.parametrize("row", ["{t}\t{a}\t{b}", "{t}\t\t{a}\t\t{b}"])
def test_opensim_names_stay_above_their_columns(tmp_path, titles, row):
    (tmp_path / "x").write_text(f"endheader\n{titles}\n{rows(row)}")
    found = {c.name: c.samples.tolist() for c in read(tmp_path / "x").channels}
    assert found == {"soleus": A.tolist(), "vasti": B.tolist()}


def spike2(title, values):
    return {"title": title, "interval": 0.0005, "units": "mV", "start": 0.0, "values": values}


LABCHART = {
    "data": np.r_[A[:100], B[:100], 1000 * A[100:], B[100:]],
    "datastart": [[1.0, 201], [-1, -1], [101, 401]],
    "dataend": [[100.0, 400], [-1, -1], [200, 600]],
    "samplerate": [[2000.0, 2000], [0, 0], [2000, 2000]],
    "titles": ["left", "off", "right"],
    "unittext": ["mV", "uV"],
    "unittextmap": [[1.0, 2], [-1, -1], [1, 1]],
    "tickrate": [2000.0, 2000],
    "com": [[-1.0, 2, 20, 1, 1]],
    "comtext": "go",
}
MATS = {
    "LabChart": ("4", LABCHART),
    "AcqKnowledge": (
        "4",
        {"data": np.c_[A, B], "isi": 0.5, "isi_units": "ms"}
        | {"labels": ["left", "right"], "units": ["mV", "mV"]},
    ),
    "Spike2": ("5", {"a_Ch1": spike2("left", A), "a_Ch2": spike2("right", B)}),
    "MegaWin": (
        "5",
        {f"datablock{k + 1}": {"data": part} for k, part in enumerate(np.split(np.c_[A, B], 2))}
        | {"sampfreq": 2000, "sources": ["left", "right"], "units": ["mV", "mV"]},
    ),
    "OT Bioelettronica": (
        "5",
        {
            "Data": np.c_[A, B, A],
            "Description": np.array(["left[mV]", "right[mV]", "Source (1)[a.u]"], dtype=object),
            "SamplingFrequency": 2000,
        },
    ),
}


@pytest.mark.parametrize("name", MATS)
def test_variables_give_rate_names_and_units(tmp_path, name):
    version, variables = MATS[name]
    savemat(tmp_path / "x.mat", variables, format=version)
    recording = read(tmp_path / "x.mat")
    assert [(c.name, c.fs_hz) for c in recording.emg] == [("left", 2000), ("right", 2000)]
    np.testing.assert_allclose([c.samples for c in recording.emg], [1000 * A, 1000 * B])
    if name == "LabChart":
        assert recording.markers == (Marker(0.05, "Block 2"), Marker(pytest.approx(0.06), "go"))


def test_wfdb_opens_by_either_file_and_names_a_missing_one(tmp_path):
    (tmp_path / "a.hea").write_text("# curl\na 1 2000 300\na.dat 16 10000/mV 16 0 0 0 0 biceps\n")
    with pytest.raises(InputError, match=r"a\.dat, which is missing"):
        read(tmp_path / "a.hea")
    np.rint(10_000 * A).astype("<i2").tofile(tmp_path / "a.dat")
    np.testing.assert_allclose(read(tmp_path / "a.dat").emg[0].samples, 1000 * A)


def test_other_voltages_of_an_edf_are_set_aside(tmp_path):
    labels = ["EMG chin", "Leg 1", "C3-A2", "Pleth", "DC1"]
    signals = [edfio.EdfSignal(A, 300, label=name, physical_dimension="mV") for name in labels]
    edfio.Edf(signals).write(tmp_path / "x")
    recording = read(tmp_path / "x")
    assert [channel.name for channel in recording.emg] == labels[:2]
    assert "'C3-A2', 'Pleth', 'DC1'" in recording.warnings[0]


def test_a_sheet_is_chosen_by_content_or_by_name(tmp_path):
    book = openpyxl.Workbook()
    for title, values in (("One", np.hanning(300)), ("Two", A), ("Three", B)):
        sheet = book.create_sheet(title)
        for value in values:
            sheet.append([None, value])
    book.save(tmp_path / "x")
    for name, expected in ((None, A), ("three", B)):
        (channel,) = read(tmp_path / "x", fs_hz=1000, sheet=name).emg
        assert (channel.name, channel.samples.tolist()) == ("2", expected.tolist())
    with pytest.raises(InputError, match=r"`sheet` 'Four'.*One, Two, Three"):
        read(tmp_path / "x", sheet="Four")


def test_a_file_that_unpacks_past_the_limit_is_refused_unparsed(tmp_path):
    with zipfile.ZipFile(tmp_path / "book", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", "<c/>" * 6_000_000)
    (tmp_path / "gzip").write_bytes(gzip.compress(b"emg\n1\noops\n" + b"1\n" * 11_000_000))
    for name in ("book", "gzip"):
        with pytest.raises(InputError, match="unpacks to over 20 MB"):
            read(tmp_path / name, fs_hz=1000)


def test_a_row_of_too_many_cells_is_refused_unparsed(tmp_path):
    with zipfile.ZipFile(tmp_path / "book", "w") as book:  # No library could open it.
        book.writestr("xl/worksheets/sheet1.xml", "<row>" + "<c><v>1</v></c>" * 2000 + "</row>")
    with pytest.raises(InputError, match="2,000 channels"):
        read(tmp_path / "book", fs_hz=1000)


@pytest.mark.parametrize(
    ("cell", "named"),
    [("A1048576", "down to row 1,048,576"), ("ALL2000", "1,000 empty"), ("XFD1048576", "stray")],
)
def test_a_stray_cell_far_below_a_sheet_is_named(tmp_path, cell, named):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"], book.active[cell] = "emg", 1, 2
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=named):
        read(tmp_path / "book.xlsx", fs_hz=1000)


@pytest.mark.parametrize("ending", ["", ","])
def test_cells_that_only_some_rows_carry_are_no_emg(tmp_path, ending):
    lines = (
        f"{a},{b}{f',{b},{a}' * (n % 10 == 8)}{ending}\n" for n, (a, b) in enumerate(np.c_[A, B])
    )
    (tmp_path / "x").write_text("".join(lines))
    assert [channel.name for channel in read(tmp_path / "x", fs_hz=1000).emg] == ["1", "2"]


def test_time_columns_that_follow_their_signals_are_pointed_out(tmp_path):
    (tmp_path / "x").write_text("force,time 2 (s),emg (mV),time\n" + rows("{b},{n},{a},{t}"))
    assert any("'time' was not used" in each for each in read(tmp_path / "x").warnings)
