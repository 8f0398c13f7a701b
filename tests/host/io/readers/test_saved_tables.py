"""Tables as people save them give the same result as a clean one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from myogauge import InputError, analyze, read
from tests.signals import muscle, recording

A, B = np.random.default_rng(3).normal(0, 50, (2, 40)).round(2)
STAMPS = {
    "time": lambda n: f"{n / 1000}",
    "TIME (MS)": lambda n: f"{n + 5000}",
    "time_us": lambda n: f"{n * 1000}",
    "Timestamp": lambda n: f"{1_700_000_000_000 + n}",
    "clock": lambda n: f"23:59:59.{980 + n}" if n < 20 else f"00:00:00.{n - 20:03}",
    "date": lambda n: f"2025-01-29T16:25:42.{n:03}Z",
}


def opened(folder, text, **options):
    (folder / "saved.csv").write_bytes(text.encode())
    return read(folder / "saved.csv", **options)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    time=st.sampled_from(list(STAMPS)),
    unit=st.sampled_from(["uV", "µV", "μV", "UV", "microvolts", "ÂµV"]),
    separator=st.sampled_from(",;\t|"),
    title=st.sampled_from([[], ["Subject 4"], ["Trial,2", "Date: 2025-01-29", ""]]),
    units_row=st.booleans(),
    index=st.booleans(),
    blank=st.sampled_from([None, "", "  ", "cells"]),
    emptied=st.sets(st.integers(1, 38), max_size=3),
    dropped=st.sets(st.integers(3, 25), max_size=1),
    b_length=st.sampled_from([40, 30]),
    cut_off=st.booleans(),
)
def test_any_mix_of_habits(
    tmp_path_factory,
    time,
    unit,
    separator,
    title,
    units_row,
    index,
    blank,
    emptied,
    dropped,
    b_length,
    cut_off,
):
    head = (
        [[time, "a", "b"], ["", unit, unit]]
        if units_row
        else [[time, f"a ({unit})", f"b [{unit}]"]]
    )
    rows = [
        [STAMPS[time](n), "" if n in emptied else str(A[n]), str(B[n]) if n < b_length else ""]
        for n in range(40)
        if n not in dropped
    ]
    if index:
        head, rows = [["", *row] for row in head], [[str(n), *row] for n, row in enumerate(rows)]
    lines = [line.replace(",", separator) for line in title]
    lines += [separator.join(row) for row in head + rows]
    if blank is not None:
        lines.insert(-10, separator * 2 if blank == "cells" else blank)
    text = "\n".join(lines) + "\n" + lines[-1][:3] * cut_off
    a, b = opened(tmp_path_factory.getbasetemp(), text).channels
    assert [(c.name, c.unit, c.fs_hz) for c in (a, b)] == [("a", "uV", 1000), ("b", "uV", 1000)]
    np.testing.assert_array_equal(
        a.samples, [np.nan if n in emptied | dropped else A[n] for n in range(40)]
    )
    np.testing.assert_array_equal(
        b.samples, [np.nan if n in dropped else B[n] for n in range(b_length)]
    )


def test_channels_on_alternate_rows(tmp_path):
    rows = [f"{n / 1000},{A[n]},\n{n / 1000 + 0.0004:.4f},,{B[n]}\n" for n in range(40)]
    a, b = opened(tmp_path, "time,a,b\n" + "".join(rows)).channels
    assert (a.fs_hz, b.fs_hz) == (1000, 1000)
    np.testing.assert_array_equal([a.samples, b.samples], [A, B])


def test_odd_labels_survive_and_a_warning_names_few(tmp_path):
    labels = ["Sensor 1: EMG.1", "Sensor 1: EMG.1", "二頭筋", *(f"m{k}" for k in range(30))]
    rows = "".join(",".join([str(value)] * 33) + "\n" for value in A)
    result = opened(tmp_path, ",".join(labels) + "\n" + rows, fs_hz=1000)
    assert [c.name for c in result.emg[:3]] == ["Sensor 1: EMG.1", "Sensor 1: EMG.1_2", "二頭筋"]
    assert "'m0' and 29 more" in result.warnings[0]


@pytest.mark.parametrize("stated", ["Sampling frequency: 2.0e+003", "fs = 2 kHz"])
def test_a_title_gives_the_rate(tmp_path, stated):
    assert opened(tmp_path, f"{stated}\nemg\n1.5\n-2.5\n0.5\n").emg[0].fs_hz == 2000


def test_emg_with_units_in_its_cells_is_not_dropped_as_notes(tmp_path):
    _, b = opened(tmp_path, "time,a,b\n0,1.5,3 uV\n.001,4,2 mV\n.002,2,5µV\n").emg
    assert (b.unit, b.samples.tolist()) == ("uV", [3, 2000, 5])


def test_a_spreadsheets_error_in_the_first_cell_is_no_comment(tmp_path):
    (a,) = opened(tmp_path, "time,a\n#DIV/0!,1.5\n.001,4\n.002,2\n.003,7\n").emg
    assert (a.name, a.fs_hz, a.samples.tolist()) == ("a", 1000, [1.5, 4, 2, 7])


def smoothed(samples):
    return np.convolve(np.abs(samples), np.hanning(400) / 200, "same")


def test_a_slow_column_is_emg_only_alone_or_when_named(tmp_path):
    raw = muscle(3)
    drifting = raw * np.linspace(0.1, 1, len(raw)) + np.linspace(0, 100 * raw.std(), len(raw))
    rows = np.column_stack([raw, smoothed(raw), drifting])
    text = "".join(f"{x:.2f};{y:.2f};{z:.2f}\n" for x, y, z in rows)
    assert [c.name for c in opened(tmp_path, text, fs_hz=2000).emg] == ["1", "3"]
    assert [c.name for c in opened(tmp_path, text, fs_hz=2000, emg=["2"]).emg] == ["2"]
    alone = "".join(f"{y:.2f};{y:.2f};0\n" for y in rows[:, 1])
    assert len(opened(tmp_path, alone, fs_hz=2000).emg) == 2


@pytest.mark.parametrize("envelope_of", [np.abs, smoothed])
def test_an_envelope_is_explained(envelope_of):
    raw = muscle(4)
    with pytest.raises(InputError, match="looks like an envelope"):
        analyze(recording(envelope_of(raw)))
    assert "'m1' looks like an envelope" in analyze(recording(raw, envelope_of(raw))).warnings[0]


def test_raw_counts_that_clip_at_zero_are_no_envelope():
    raw = muscle(4)
    counts = (512 + 300 * raw / raw.std()).round().clip(0, 1023)
    assert not any("envelope" in warning for warning in analyze(recording(counts)).warnings)
