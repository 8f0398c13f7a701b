import pandas as pd
import pytest

from myogauge._synthetic import trunk
from tests.tables import write_table


@pytest.mark.long
def test_from_raw_files_to_a_prediction(run, tmp_path):
    maximal = [
        write_table(tmp_path / f"max{k}.csv", trunk.maximal_exertion(direction, seed=k))
        for k, direction in enumerate(trunk.DIRECTIONS)
    ]
    task = write_table(tmp_path / "task.csv", trunk.exertions(list(trunk.DIRECTIONS), seed=9))
    model, geometry = tmp_path / "back.json", tmp_path / "geometry.csv"
    geometry.write_text(run("trunk", "geometry").out.replace(",6.6,", ",13.2,"))
    made = ("trunk", "calibrate", task, "--mve", *maximal, "--geometry", geometry, "--out", model)
    found = run(*made, "--json").json
    assert found["stress_n_cm2"]["RAR"] == pytest.approx(70 / 2, rel=0.15)
    assert len(found["time_constants_s"]) == 2
    assert "--force" in run(*made).err
    assert "CV on a trial" in run(*made, "--force", "--compare", "--csv", tmp_path / "m.csv").out
    assert len(pd.read_csv(tmp_path / "m.csv")["force_n"].dropna()) == 14
    table = tmp_path / "load.csv"
    predicted = run("trunk", "predict", task, "--model", model, "--csv", table, "--json").json
    assert pd.read_csv(table)["compression_n"].max() == pytest.approx(
        predicted["peak_compression_n"]
    )
    assert predicted["cv"] == pytest.approx(found["cv"])
    assert min(predicted["r2"].values()) > 0.95
    assert "NIOSH" in run("trunk", "predict", task, "--model", model).out
