import numpy as np
import pytest
from scipy import stats

from myogauge_shared.chain.trend import Trends
from myogauge_shared.settings import Input
from myogauge_shared.summaries import ARTEFACT, CLIPPED, VERDICTS, ChannelRepetition


def read(*channels, eas=None, flags=0, dimitrov=None):
    """Each channel is its repetitions' MF. Returns the verdicts, readings and leader."""
    trends = Trends([Input(f"m{k}") for k in range(len(channels))], is_hold=False)
    for number, row in enumerate(zip(*channels, strict=True)):
        index = None if dimitrov is None else dimitrov[number]
        sizes = eas or [300.0] * len(row)
        measured = zip(sizes, row, strict=True)
        trends.add(number, [ChannelRepetition(None, ea, mf, index, flags) for ea, mf in measured])
    readings, leader = trends.read()
    return [VERDICTS[each.verdict] for each in readings], readings, leader


def falling(drop, count=10, scatter=0.02, seed=0):
    noise = np.random.default_rng(seed).normal(0, scatter, count)
    return np.geomspace(80, 80 * (1 - drop), count) * np.exp(noise)


def test_the_drop_is_that_of_scipys_line():
    mf_hz = falling(0.3, scatter=0.05)
    slope = stats.linregress(range(10), np.log(mf_hz)).slope
    _, (reading,), _ = read(mf_hz)
    assert reading.mf_drop == pytest.approx(1 - np.exp(9 * slope))


@pytest.mark.parametrize(
    ("mf_hz", "flags", "verdict"),
    [
        (falling(0.25), 0, "fatigue"),
        (falling(0.03), 0, "none"),
        (falling(-0.2), 0, "none"),
        (falling(0.25, count=3), 0, "undecided"),
        (falling(0.0, scatter=0.25), 0, "undecided"),
        (falling(0.25), ARTEFACT, "undecided"),
        (falling(0.25), CLIPPED, "fatigue"),
        (falling(0.0), CLIPPED, "undecided"),
    ],
)
def test_each_verdict_needs_its_evidence(mf_hz, flags, verdict):
    verdicts, (reading,), _ = read(mf_hz, flags=flags)
    assert verdicts == [verdict]
    assert (reading.level is None) == (verdict == "undecided")


@pytest.mark.parametrize(("count", "channel_count"), [(4, 1), (12, 1), (6, 4), (12, 16)])
def test_scatter_alone_is_seldom_fatigue(count, channel_count):
    rng = np.random.default_rng(0)
    sets = 80 * np.exp(rng.normal(0, 0.15, (300, channel_count, count)))
    assert np.mean(["fatigue" in read(*channels)[0] for channels in sets]) < 0.06


def test_a_late_first_dimitrov_index_makes_no_step():
    # A spectrum that shrinks by a factor multiplies the index by about its fourth power.
    mf_hz = falling(0.25, scatter=0)
    dimitrov = [None] * 5 + list((mf_hz[5] / mf_hz[5:]) ** 4)
    assert read(mf_hz, dimitrov=dimitrov)[1][0].level == pytest.approx(read(mf_hz)[1][0].level)


def test_a_tired_muscle_leads_but_not_a_bystander():
    channels = falling(0.0), falling(0.2), falling(0.4)
    verdicts, _, leader = read(*channels, eas=[500.0, 60.0, 8.0])
    assert (verdicts, leader) == (["none", "fatigue", "undecided"], 1)
