"""Fit the bundled models again from the real recordings (docs/validation.md).

MYOGAUGE_DATA=FOLDER python -m tools.fit_bundled
"""

import os
from pathlib import Path

import myogauge
from myogauge._methods.forecasting.files import BUNDLED, Model
from tools.validation import forecasts, hold_times


def biceps_curl(data_dir: Path) -> Model:
    model = myogauge.fit_reps(forecasts.curl_trials(data_dir), "biceps-curl")
    model.about["scope"] = "Dumbbell curls at a steady, natural pace, 8 to 25 to failure."
    model.about["source"] = "j-tom03/IMU-EMG-RPE-Estimation (James Thomas), on GitHub"
    return model


def biceps_hold(data_dir: Path) -> Model:
    trials = [case.measured.trial for case in hold_times.cases(data_dir)]
    model = myogauge.fit_hold(trials, "biceps-hold")
    model.about["scope"] = f"A biceps hold at a load that most keep up for {model.median_s:.0f} s."
    model.about["source"] = (
        "fradal64/Muscle_Fatigue_Study_data_collection (Leonardo Garofalo), on GitHub"
    )
    return model


if __name__ == "__main__":
    for fit in (biceps_curl, biceps_hold):
        fitted = fit(Path(os.environ["MYOGAUGE_DATA"]))
        myogauge.save(fitted, BUNDLED / f"{fitted.name}.json", overwrite=True)
        print(fitted.name, fitted.about)
