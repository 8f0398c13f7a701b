from html import unescape

import pandas as pd
import pytest

from myogauge._synthetic import glove
from tests.tables import write_table


@pytest.mark.long
def test_one_trial_and_two_side_by_side(run, tmp_path):
    rested, tired = (
        write_table(tmp_path / f"{f}.csv", glove(fatigue=[f], duration_s=30)) for f in (0, 1)
    )
    found = run("fsi", tired, "--output", "force", "--csv", tmp_path / "t.csv", "--json").json
    assert pd.read_csv(tmp_path / "t.csv")["fsi"].max() > 0.5
    assert found["fatigue"] is True
    assert 0 < found["slope_ci95"][0] < found["slope_per_s"] < found["slope_ci95"][1]
    assert {"t_s", "fsi"} <= set(found["windows"][0])
    assert "No fatigue" in run("fsi", rested, "--output", "force", "--recursive").out
    assert "They differ" in run("compare", rested, tired, "--output", "force").out

    page = tmp_path / "report.html"
    conditions = ("--conditions", "powered,unpowered")
    assert run("report", rested, tired, "--output", "force", *conditions, "--out", page).status == 0
    for words in ("faster in unpowered than in powered", "Welch's test", "only in simulation"):
        assert words in unescape(page.read_text(encoding="utf-8"))
