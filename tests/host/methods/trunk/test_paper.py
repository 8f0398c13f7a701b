"""The figures of Thelen et al., 1994."""

import numpy as np
import pytest

from myogauge import load_geometry
from myogauge._methods.trunk.dynamics import Dynamics
from myogauge._methods.trunk.geometry import BUNDLED

MUSCLES = {muscle.name: muscle for muscle in load_geometry()}


def test_unit_moments_and_their_mirror_images():
    assert MUSCLES["IOR"].unit_moment == pytest.approx([-0.1061, 1.2094, -0.8768], abs=1e-4)
    for name in ("RA", "IO", "EO", "ESM", "ESL", "ESI", "LD"):
        right, left = (MUSCLES[name + side].unit_moment for side in "RL")
        assert left == pytest.approx(right * [1, -1, -1])


@pytest.mark.parametrize(
    ("first", "second", "cosine"),
    [("RAR", "RAL", 0.69), ("IOR", "EOR", 0.53), ("LDR", "IOR", 0.64)],
)
def test_table_2_angles_between_unit_moments(first, second, cosine):
    a, b = (MUSCLES[name].unit_moment for name in (first, second))
    assert a @ b / np.linalg.norm(a) / np.linalg.norm(b) == pytest.approx(cosine, abs=0.01)


@pytest.mark.parametrize(
    ("constants_s", "a", "share"),
    [
        ((0.087, 0.055), (-1.72, 0.74), 2.74),
        ((0.111, 0.031), (-1.64, 0.66), 1.39),
        ((0.099, 0.041), (-1.69, 0.71), 1.69),
        ((0.177, 0.021), (-1.57, 0.59), 1.13),
    ],
)
def test_table_4_dynamics(constants_s, a, share):
    dynamics = Dynamics.of_poles(-1 / np.array(constants_s))
    assert dynamics.a == pytest.approx(a, abs=0.006)
    assert dynamics.time_constants_s == pytest.approx(constants_s)
    assert dynamics.modal_shares[0] == pytest.approx(share, rel=0.02)
    assert 0.88 < dynamics.cutoff_hz < 1.83


def test_the_underdamped_subject():
    dynamics = Dynamics.of_poles(np.roots([1, 2 * 0.39 * 13.006, 13.006**2]))
    assert dynamics.oscillation == pytest.approx((2.07, 0.39), abs=0.001)
    assert dynamics.time_constants_s[0] == pytest.approx(0.195, abs=0.003)
    assert dynamics.modal_shares == [0.5, 0.5]


def test_table_5_forces():
    stresses = {"RA": 73, "IO": 38, "EO": 38, "ESM": 43, "ESL": 43, "ESI": 43, "LD": 38}
    forces_n = [stress * MUSCLES[name + "R"].pcsa_cm2 for name, stress in stresses.items()]
    assert forces_n == pytest.approx([482, 498, 623, 225, 446, 431, 163], rel=0.01)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_geometry_as_a_spreadsheet_saves_it(tmp_path, encoding):
    header, *rows = BUNDLED.read_text().replace(",", ";").replace(".", ",").splitlines()
    lines = ["L3-L4", header.upper(), ";;cm²;m;m;;;", *(row.replace("-", "−") for row in rows)]
    (tmp_path / "own.csv").write_text("\r\n".join(lines), encoding=encoding, newline="")
    assert load_geometry(tmp_path / "own.csv") == load_geometry()
