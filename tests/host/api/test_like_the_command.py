import json
import math

import pytest

import myogauge
from myogauge import InputError, Settings, Simulated, _synthetic, analyze, read
from myogauge._synthetic.samples import sample


def as_json(result):
    return json.loads(json.dumps(result.to_dict()))


def test_a_log_without_samples_gives_the_wearables_results(curls, printed, tmp_path):
    log = tmp_path / "set.myolog"
    myogauge.record(Simulated(curls, math.inf), log, Settings(model="biceps-curl"), raw=False)
    assert len(analyze(read(log)).reps) == 4
    assert as_json(analyze(read(log))) == as_json(analyze(log)) == printed("analyze", log)
    with pytest.raises(InputError, match="no raw samples"):
        analyze(read(log).crop(1, 8))


def test_a_logs_profile_is_used_or_else_its_neglect_is_said(profile, printed, tmp_path):
    log = tmp_path / "hold.myolog"
    myogauge.record(Simulated(sample("check"), math.inf), log, Settings(profile=profile))
    assert as_json(analyze(read(log))) == printed("analyze", log)
    part = read(log).crop(1, 8)
    assert list(part.emg[0].samples) == list(read(log).emg[0].samples[1000:8000])
    assert isinstance(analyze(part).settings.profile, myogauge.Profile)
    assert "'anna' was not used" in analyze(log, Settings("hold")).warnings[-1]


def test_a_study_goes_on_past_a_bad_file(printed, tmp_path):
    for count in (3, 5):
        myogauge.export(_synthetic.repetitions(count), tmp_path / f"{count}.bdf", "bdf")
    (tmp_path / "4.bdf").write_bytes(b"")
    study = myogauge.analyze_study(tmp_path)
    assert as_json(study) == printed("analyze", tmp_path)
    assert list(study.to_frame()["reps"].fillna(0)) == [3, 0, 5]
    assert list(study.plot().axes[0].lines[0].get_ydata()) == [3, 5]


def test_a_fit_takes_its_people_from_the_names_in_a_folder(printed, tmp_path):
    for k, name in enumerate(f"{person}_{n}" for person in ("a", "b", "c") for n in (1, 2)):
        made = _synthetic.repetitions(4 + k % 3, period_s=2, seed=k)
        myogauge.export(made, tmp_path / f"{name}.bdf", "bdf")
    model = myogauge.fit_reps(tmp_path, "press")
    assert model.about["people"] == 3
    assert (
        printed("fit", tmp_path, "--out", tmp_path / "press.json")["validation"]
        == model.about["validation"]
    )
