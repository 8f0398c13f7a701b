import numpy as np
import pytest

from myogauge._wearable.doctor.electrodes import judge_electrode
from myogauge._wearable.doctor.square_wave import judge_test_signal
from myogauge_shared.settings import Input

RATE_HZ = 1000
TIME_S = np.arange(5 * RATE_HZ) / RATE_HZ
UV_PER_COUNT = 0.5
SOURCE = Input("biceps", "uV", UV_PER_COUNT, (-100_000, 100_000))


def noise(rms_uv):
    """White, with this RMS in the 430 Hz of the 500 that are judged."""
    return np.random.default_rng(1).normal(0, rms_uv * np.sqrt(500 / 430), len(TIME_S))


def tone(rms_uv, hz):
    return rms_uv * np.sqrt(2) * np.sin(2 * np.pi * hz * TIME_S)


def judge(signal_uv, source=SOURCE, lead_off=False):
    return judge_electrode(signal_uv / UV_PER_COUNT, source, RATE_HZ, lead_off)


def checks(electrode):
    return [finding.check for finding in electrode.findings]


@pytest.mark.parametrize(
    ("signal_uv", "expected"),
    [
        (noise(4), []),
        (noise(4) + 20_000 + tone(500, 0.3) + tone(8, 50), []),
        (noise(4) + noise(300) * (abs(TIME_S - 2.5) < 0.2), []),
        (np.where(abs(TIME_S - 1.5) < 0.1, np.nan, noise(4)), []),
        (noise(40), ["noise"]),
        (noise(800), ["noise"]),
        (noise(4) + tone(60, 60), ["mains"]),
        (noise(4) + tone(20_000, 49.8), ["mains"]),
        (noise(40) + tone(200, 150), ["noise", "mains"]),
        (noise(4) - 45_000, ["offset"]),
        (np.minimum(noise(4) + 49_995, 50_000), ["clipped"]),
        (np.full(len(TIME_S), 50_000.0), ["clipped"]),
        (np.full(len(TIME_S), 12.0), ["flat"]),
        (noise(4) * (TIME_S < 3), ["flat"]),
        (TIME_S * np.nan, ["missing"]),
        (TIME_S[:0], ["missing"]),
    ],
)
def test_each_fault_is_named_and_no_other(signal_uv, expected):
    assert checks(judge(signal_uv)) == expected


def test_a_loose_lead_explains_the_clipping_that_it_causes():
    assert checks(judge(np.full(len(TIME_S), 50_000.0), lead_off=True)) == ["lead_off"]


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_levels_are_those_put_in(mains_hz):
    off_hz = mains_hz * 1.005
    electrode = judge(noise(6) + tone(40, off_hz) + tone(30, 3 * off_hz) + 10_000)
    assert electrode.noise == pytest.approx(6, rel=0.1)
    assert electrode.hum == pytest.approx(50, rel=0.02)
    assert electrode.offset_share == pytest.approx(0.2, abs=0.001)
    assert electrode.mains_hz == mains_hz


def test_with_an_unknown_gain_only_hum_can_be_judged():
    unscaled = Input("1", "counts")
    assert checks(judge(noise(400), unscaled)) == []
    assert checks(judge(noise(0.01) + tone(0.1, 50), unscaled)) == ["mains"]


SQUARE = np.sign(np.sin(2 * np.pi * 0.977 * TIME_S[:2100] + 1))


@pytest.mark.parametrize(
    ("signal_uv", "passes"),
    [
        (1875 * SQUARE + noise(2)[:2100] - 300, True),
        (1000 * SQUARE, True),
        (1875 / 4 * SQUARE, False),
        (1875 * 2 * SQUARE, False),
        (tone(1640, 0.977)[:2100], False),
        (0 * SQUARE, False),
        (np.nan * SQUARE, False),
    ],
)
def test_the_test_signal_must_be_square_and_of_the_data_sheets_size(signal_uv, passes):
    assert (judge_test_signal(signal_uv / UV_PER_COUNT, SOURCE) is None) == passes
