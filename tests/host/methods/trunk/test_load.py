"""The disc's load and its verdict, on sums that can be done by hand."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import myogauge
from myogauge import Channel, Recording
from myogauge._methods.trunk import sentences
from myogauge._methods.trunk.geometry import Muscle

BACK = myogauge.load_trunk_model(Path(__file__).with_name("model_v1.json"))


def load_of(*muscles):
    """Each muscle is a force in N and a direction, and has an envelope of one half."""
    model = replace(
        BACK,
        muscles=tuple(Muscle(f"m{k}", "", 10, (0, -0.05), m[1]) for k, m in enumerate(muscles)),
        stresses_n_cm2=tuple(force_n / 5 for force_n, _ in muscles),
    )
    steady = (Channel(name, "emg", None, 100, np.full(300, 0.5)) for name in model.names)
    return myogauge.predict_trunk(model, Recording(tuple(steady)))


@pytest.mark.parametrize(
    ("force_n", "verdict", "over_s", "words"),
    [
        (3390, "under", 0, "3390 N, under NIOSH's limit of 3400 N"),
        (3410, "over", 3, "over NIOSH's limit of 3400 N for 3.0 s"),
    ],
)
def test_the_limit_is_3400_newtons(force_n, verdict, over_s, words):
    load = load_of((force_n, (0, 0, -1)))
    assert (load.to_dict()["verdict"], load.to_dict()["over_limit_s"]) == (verdict, over_s)
    assert words in sentences.of_load(load)[0]


def test_a_muscle_that_would_push_takes_no_load_off_the_disc():
    found = load_of((1000, (0, 0, -1)), (-500, (0.6, 0, -0.8))).to_dict()
    assert (found["peak_compression_n"], found["peak_shear_n"]) == pytest.approx((1000, 0))


def test_shear_has_a_sideways_and_a_forward_part():
    found = load_of((500, (0.6, 0, -0.8)), (500, (0, 0.8, -0.6))).to_dict()
    assert found["peak_shear_n"] == pytest.approx(500)  # 300 and 400.
