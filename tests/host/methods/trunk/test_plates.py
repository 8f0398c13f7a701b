from dataclasses import replace

import ezc3d
import numpy as np
import pytest

import myogauge
from myogauge import Channel, InputError, Recording, Stance
from myogauge._methods.trunk.plates import COMPONENTS, net_load


def plates(*loads):
    return Recording(
        tuple(
            Channel(
                f"{name}{number}",
                "other",
                "Nmm" if "M" in name else "N",
                100,
                np.full(200, value * 1.0),
            )
            for number, load in enumerate(loads, 1)
            for name, value in zip(COMPONENTS, load, strict=True)
        )
    )


def middle(recording):
    return [channel.samples[100] for channel in recording.channels]


def test_a_worked_static_example():
    """The floor is 1 m below the disc and 0.1 m ahead. A pelvis pad is 0.1 m below and behind.

    Mx = (0.1·700 + 1·50) + (-0.1·0 + 0.1·-80) + 5, My = -1·20, Mz = -0.1·20 + 3.
    """
    pushes = plates((20, 50, 700, 5000, 0, 0), (0, -80, 0, 0, 0, 3000))
    stance = Stance((0, 0, 1), 30, [(0, 0.1, 0), (0, -0.1, 0.9)])
    weight_n = 30 * 9.80665
    assert middle(net_load(pushes, stance)) == pytest.approx([20, -30, 700 - weight_n, 117, -20, 1])


def test_facing_along_x_turns_the_axes():
    stance = Stance((0, 0, 1), 0, [(0.1, 0, 0)], "+x")
    found = middle(net_load(plates((0, 0, 700, 0, 0, 0)), stance))
    assert found == pytest.approx([0, 0, 700, 70, 0, 0])


def test_plates_without_positions_are_refused():
    with pytest.raises(InputError, match="--plate"):
        net_load(plates((0,) * 6), Stance((0, 0, 1), 30))


def test_a_c3d_files_plates_give_the_standing_weight(data_dir):
    path = data_dir / "formats" / "c3d" / "jump_two_plates.c3d"
    plate = ezc3d.c3d(str(path), extract_forceplat_data=True)["data"]["platform"][0]
    # About the centre of pressure, nothing tips.
    centre_m = plate["center_of_pressure"][:, :4000].mean(axis=1) / 1000
    load = net_load(myogauge.read(path), Stance(tuple(centre_m), 0))
    *_, fz, mx, my, _ = (channel.samples[:4000].mean() for channel in load.channels)
    assert fz == pytest.approx(755, abs=3)
    assert np.hypot(mx, my) < 6


def with_markers(recording, **tracks_m):
    points = {
        f"Anna:{name}": tuple(Channel(name, "motion", "m", 50, np.full(100, v)) for v in track)
        for name, track in tracks_m.items()
    }
    return replace(recording, points=points)


def test_the_disc_lies_in_front_of_the_markers_on_the_back():
    """Facing +x, it is at (0.2, 0, 1): 0.1 m behind the push on the floor, which extends."""
    marked = with_markers(plates((0, 0, 700, 0, 0, 0)), L2=(0.11, 0, 1.03), L4=(0.09, 0, 0.97))
    found = middle(net_load(marked, Stance(None, 0, [(0.3, 0, 0)], "+x")))
    assert found == pytest.approx([0, 0, 700, 70, 0, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("tracks_m", "complaint"),
    [({"T10": (0.0, 0.0, 1.0)}, "L2, L4.*Anna:T10"), ({"L3": (np.nan,) * 3}, "never seen")],
)
def test_a_disc_that_no_marker_shows_is_refused(tracks_m, complaint):
    with pytest.raises(InputError, match=complaint):
        net_load(with_markers(plates((0,) * 6), **tracks_m), Stance(None, 30, [(0, 0, 0)]))


def test_a_c3d_files_pelvis_markers_stand_over_its_plates(data_dir):
    """A standing person's weight passes within a few centimetres of the pelvis's middle."""
    recording = myogauge.read(data_dir / "formats" / "c3d" / "jump_two_plates.c3d").crop(0, 2)
    stance = Stance(None, 0, disc_markers=("LASI", "RASI", "LPSI", "RPSI"), disc_depth_m=0)
    *_, fz, mx, my, _ = (np.nanmean(c.samples) for c in net_load(recording, stance).channels)
    assert np.hypot(mx, my) / fz < 0.04
