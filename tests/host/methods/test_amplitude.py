import numpy as np
import pytest
from scipy import signal, stats

import myogauge
from myogauge._core.sides import left_and_right, side_named_in

RATE_HZ = 1000


def hold(first_uv, last_uv, first_hz=85, last_hz=70, duration_s=30):
    """A tone whose RMS and frequency change along straight lines, between two rests.

    It stays clear of the mains harmonics, which the chain would remove.
    """
    t_s = np.arange(duration_s * RATE_HZ) / RATE_HZ
    tone = signal.chirp(t_s, first_hz, duration_s, last_hz)
    work = np.sqrt(2) * np.linspace(first_uv, last_uv, len(t_s)) * tone
    samples = np.pad(work, 3 * RATE_HZ)
    return samples + np.random.default_rng(0).normal(0, 3, len(samples))


def recording(rails=None, **channels):
    return myogauge.Recording(
        tuple(
            myogauge.Channel(name, "emg", "uV", RATE_HZ, x, rails) for name, x in channels.items()
        )
    )


def test_means_slopes_and_the_share_are_those_of_a_known_signal():
    work, maximal = recording(a=hold(200, 260, 88, 73)), recording(a=hold(920, 920, duration_s=4))
    analysis = myogauge.analyze(work, myogauge.Settings("hold"), reference=maximal)
    (row,) = analysis.to_frame("summary").to_dict("records")
    assert (row["hold_s"], row["ea"], row["mf_hz"]) == pytest.approx((30, 230, 80.5), rel=0.04)
    assert row["ea_share"] == pytest.approx(230 / 920, rel=0.04)
    assert row["mf_slope_hz_per_s"] == pytest.approx(-0.5, rel=0.04)
    assert row["mf_relative_slope_per_s"] == pytest.approx(-0.5 / 88, rel=0.04)
    assert row["ea_relative_slope_per_s"] == pytest.approx(2 / 200, rel=0.1)


def test_one_artefact_does_not_steepen_a_real_sets_amplitude(data_dir):
    analysis = myogauge.analyze(data_dir / "exercises" / "leg-press" / "p02.edf")
    reps = analysis.to_frame("reps").query("channel == 'RF'")
    assert reps["ea"].max() > 3 * reps["ea"].median()
    # Theil and Sen's line is not moved by an outlier.
    t_s = (reps["start_s"] + reps["end_s"]) / 2
    slope, intercept, *_ = stats.theilslopes(reps["ea"], t_s)
    (own,) = analysis.to_frame("sets").query("channel == 'RF'")["ea_relative_slope_per_s"]
    assert own == pytest.approx(slope / (intercept + slope * t_s.min()), rel=0.25)


def test_a_clipped_or_a_missing_reference_gives_no_share():
    work, effort = recording(a=hold(200, 200), b=hold(200, 200)), hold(900, 900, duration_s=4)
    with pytest.raises(myogauge.InputError, match="unclipped signal for a"):
        myogauge.analyze(work, reference=recording((-999, 999), a=effort.clip(-999, 999)))
    hum = hold(900, 900, 50, 50, duration_s=4)
    analysis = myogauge.analyze(work, reference=recording(a=effort, b=hum))
    assert list(analysis.reference_ea) == ["a"]
    assert "signal for b" in analysis.warnings[-1]


@pytest.mark.parametrize(
    ("names", "pairs"),
    [
        (["R VL", "L RF", "L VL"], [("L VL", "R VL")]),
        (["biceps_left", "biceps_right", "triceps_left"], [("biceps_left", "biceps_right")]),
        (["LT BICEPS BR.", "RT BICEPS BR."], [("LT BICEPS BR.", "RT BICEPS BR.")]),
        (["L SOLEUS: EMG 1", "R SOLEUS: EMG 2"], [("L SOLEUS: EMG 1", "R SOLEUS: EMG 2")]),
        (["RAR", "RAL", "ESLR", "ESLL"], [("RAL", "RAR"), ("ESLL", "ESLR")]),
        (["FCR", "FCU", "VL", "RF", "ECRL", "ECRB"], []),
    ],
)
def test_channels_pair_only_with_the_same_muscle_of_the_other_side(names, pairs):
    assert left_and_right(names) == pairs


def test_a_label_names_its_side_only_in_a_whole_word():
    labels = ("anna_Left2.csv", "curl, right, 10 kg", "S1_L.csv", "upright.csv", "left-right.csv")
    assert list(map(side_named_in, labels)) == ["left", "right", None, None, None]
