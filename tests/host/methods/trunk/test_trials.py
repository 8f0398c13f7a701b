import numpy as np
import pytest

from myogauge import Channel, Recording, load_geometry
from myogauge._methods.trunk.trials import TrunkTrial, series_of


@pytest.mark.parametrize(
    ("column", "mapped", "expected_nm"),
    [("flexion", "-flexion", -40), ("Mx", "-Mx", -40), ("Mx", "-flexion", 40)],
)
def test_a_minus_turns_round_only_the_channel_that_it_names(column, mapped, expected_nm):
    envelope = Channel("RAR", "emg", None, 100, np.full(200, 0.5))
    moment = Channel(column, "moment", "Nm", 100, np.full(200, 40.0))
    series = series_of(
        TrunkTrial(Recording((envelope, moment))), load_geometry()[:1], {"Mx": mapped}, None
    )
    assert series.moments_nm[:, 0] == pytest.approx(expected_nm)
