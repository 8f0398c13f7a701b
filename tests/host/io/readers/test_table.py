import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myogauge import InputError, read

VALUES = np.random.default_rng(1).normal(0, 50, 4000).round(2)


def table(folder, stamps, values=VALUES):
    rows = [f"{t},{v}\n" for t, v in zip(stamps, values, strict=False)]
    (folder / "t.csv").write_text("time,biceps (uV)\n" + "".join(rows))
    return folder / "t.csv"


@given(
    values=st.lists(st.floats(-1e4, 1e4), min_size=3, max_size=30),
    marks=st.sampled_from([",.", ";,", ";.", "\t,", "\t.", " .", "|."]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    title=st.sampled_from([[], ["# trial 3", ""]]),
    quote=st.sampled_from(["", '"']),
)
def test_any_dialect_gives_the_values_written(
    tmp_path_factory, values, marks, end, encoding, title, quote
):
    rows = [["Time", "biceps (µV)"]]
    rows += [[repr(x).replace(".", marks[1]) for x in (i / 2000, v)] for i, v in enumerate(values)]
    lines = [marks[0].join(quote + cell + quote for cell in row) for row in rows]
    path = tmp_path_factory.getbasetemp() / "dialect.csv"
    path.write_bytes(end.join([*title, *lines, ""]).encode(encoding))
    (channel,) = read(path).channels
    assert (channel.name, channel.unit, channel.fs_hz) == ("biceps", "uV", 2000)
    assert channel.samples.tolist() == values


@pytest.mark.parametrize("fs_hz", [800, 2000, 2148.148])
@pytest.mark.parametrize("digits", [3, 4, 6])
def test_rounded_stamps_give_the_rate_and_no_gaps(tmp_path, fs_hz, digits):
    (channel,) = read(table(tmp_path, (np.arange(4000) / fs_hz).round(digits))).emg
    # Over the whole file, the clock may drift by a tenth of the stamps' last digit.
    assert 4000 / channel.fs_hz == pytest.approx(4000 / fs_hz, abs=0.1 * 10**-digits)
    np.testing.assert_array_equal(channel.samples, VALUES)


@pytest.mark.parametrize(("jitter", "lost"), [(0, 1), (0.1, 1), (0.45, 50)])
def test_lost_rows_become_a_gap(tmp_path, jitter, lost):
    stamps = (np.arange(4000) + np.random.default_rng(2).uniform(-jitter, jitter, 4000)) / 1000
    expected = VALUES.copy()
    expected[700 : 700 + lost] = np.nan
    kept = ~np.isnan(expected)
    (channel,) = read(table(tmp_path, stamps[kept], VALUES[kept])).emg
    np.testing.assert_array_equal(channel.samples, expected)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "empty"),
        (bytes(range(256)), {}, "not a format"),
        (b"time,a\n0,oops\n.001,5\n.002,3\n", {}, "Line 2 has 'oops'"),
        (b"time,a\n0,1\n1,5\n.002,3\n.003,4\n", {}, "runs backwards at line 4"),
        (b"emg\n1\n5\n2\n", {}, "fs_hz"),
        (b"time,a\n0,1\n.001,oops\n.002,3\n", {}, "Line 3 has 'oops'"),
        (b"time,a\n0,1\n.001,5\n.002,3\n", {"emg": ["b"]}, "Choose from: a"),
    ],
)
def test_bad_input_is_explained(tmp_path, content, options, message):
    (tmp_path / "x").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "x", **options)


def test_options_choose_order_rate_and_unit(tmp_path):
    (tmp_path / "x").write_text("a,b,b\n1,2,3\n9,inf,4\n2,1,0\n")
    recording = read(tmp_path / "x", emg=["B_2", "b"], fs_hz=500, unit="mV")
    assert [(c.name, c.unit, c.fs_hz) for c in recording.emg] == [
        ("b_2", "uV", 500),
        ("b", "uV", 500),
    ]
    np.testing.assert_array_equal(recording.emg[1].samples, [2000, np.nan, 1000])
