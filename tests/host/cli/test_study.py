import pandas as pd
import pytest

from myogauge import _synthetic
from tests.tables import write_table


def test_a_folder_becomes_one_table_past_a_bad_file(run, tmp_path):
    for count in (3, 5):
        write_table(tmp_path / f"{count}.csv", _synthetic.repetitions(count))
    (tmp_path / "4.csv").write_bytes(b"\0\1\2" * 99)
    (tmp_path / "README").write_text("Curls")
    outcome = run("analyze", tmp_path, "--csv", tmp_path / "study.csv")
    assert (outcome.status, outcome.err.count("Skipped")) == (1, 1)
    table = pd.read_csv(tmp_path / "study.csv")
    assert list(table["reps"].fillna(0)) == [3, 0, 5]
    assert list(table["error"].notna()) == [False, True, False]


@pytest.mark.parametrize("kind", ["reps", "windows"])
def test_a_tidy_table_equals_the_json_and_a_formula_stays_text(run, four_curls, tmp_path, kind):
    named, out = tmp_path / "set.csv", tmp_path / "out.csv"
    named.write_text(four_curls.read_text().replace("biceps", "=1+1"))
    found = run("analyze", named, "--csv", out, "--table", kind, "--json").json
    rows = (
        found["windows"]["=1+1"]
        if kind == "windows"
        else [r["channels"]["=1+1"] for r in found["reps"]]
    )
    table = pd.read_csv(out)
    assert list(table["mf_hz"]) == pytest.approx([row["mf_hz"] for row in rows])
    assert set(table["channel"]) == {"'=1+1"}
    assert "one of the files to read" in run("analyze", named, "--csv", named, "--force").err


def test_export_writes_the_format_asked_for(run, four_curls, tmp_path):
    assert run("export", four_curls, "--format", "bdf", "--out", tmp_path / "a.bdf").status == 0
    assert len(run("analyze", tmp_path / "a.bdf", "--json").json["reps"]) == 4
