import re

import numpy as np
import pytest

from tools.senders import brainflow_playback


@pytest.mark.parametrize(("lost", "status"), [([], 0), ([1500, 1501], 1)])
def test_the_doctor_judges_an_amplifiers_link_and_electrodes(run, tmp_path, lost, status):
    sent = np.delete(np.arange(4000), lost).astype(int)
    rest_uv = np.random.default_rng(0).normal(0, 5, (len(sent), 1))
    address = brainflow_playback(tmp_path / "rest.csv", rest_uv, sent, 20_000)
    outcome = run("doctor", "--amplifier", address, "--duration", 3)
    assert outcome.status == status, outcome.out
    assert f" {len(lost)} of 3," in outcome.out
    noise_uv = float(re.search(r"([\d.]+) uV", outcome.out)[1])
    assert noise_uv == pytest.approx(5 * (430 / 500) ** 0.5, rel=0.1)  # The band's share.


def test_record_and_analyze_agree(run, tmp_path):
    muscle_uv = np.random.default_rng(0).normal(0, 200, (3000, 1))
    address = brainflow_playback(tmp_path / "set.csv", muscle_uv, np.arange(3000), 20_000)
    log = tmp_path / "set.myolog"
    live = run("record", "--amplifier", address, "--duration", 2.2, "--out", log, "--json").json
    again = run("analyze", log, "--json").json
    assert len(live["windows"]["1"]) >= 3
    assert [w["mf_hz"] for w in live["windows"]["1"]] == pytest.approx(
        [w["mf_hz"] for w in again["windows"]["1"]], abs=0.01
    )


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--amplifier", "brainflow:synthetic", "--sim", "set.csv"], "Choose one source"),
        (["--amplifier", "brainflow:synthetic", "--speed", "max"], "--speed applies only"),
        (["--amplifier", "brainflow:synthetic", "--markers", "notes"], "needs lsl:NAME"),
        (["--sim", "set.csv", "--markers", "notes"], "--markers applies only"),
    ],
)
def test_options_that_do_not_apply_are_refused(run, tmp_path, arguments, complaint):
    outcome = run("record", *arguments, "--out", tmp_path / "set.myolog")
    assert outcome.status == 2
    assert complaint in outcome.err
