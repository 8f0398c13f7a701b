"""Simulation, except where a test takes ``data_dir``. tools.validate runs 100 trials of each."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import signal, stats

import myogauge
from myogauge import InputError, LiveFsi, Recording, Settings, Simulated
from myogauge._io.log import Log
from myogauge._methods.fsi.baseline import distances
from myogauge._methods.fsi.trend import trend
from myogauge._synthetic import glove
from tools.validation import gloves

TIRING = glove(fatigue=[1, 0], duration_s=30)


def changed(recording, name, change):
    def apply(channel):
        samples = channel.samples.copy()
        change(samples, lambda t_s: round(t_s * channel.fs_hz))
        return replace(channel, source=samples)

    return Recording(tuple(apply(c) if c.name == name else c for c in recording.channels))


def setting(value, start_s=0, stop_s=99):
    return lambda samples, at: samples.__setitem__(slice(at(start_s), at(stop_s)), value)


class Growing:
    def __init__(self, samples):
        self.samples, self.length = samples, 0

    def __len__(self):
        return self.length

    def __getitem__(self, span):
        return self.samples[: self.length][span]


def growing_channel(channel):
    return replace(channel, source=Growing(channel.samples))


def test_the_distances_of_two_gaussians_are_the_textbooks():
    fresh = stats.norm.ppf(np.linspace(0.0001, 0.9999, 20_000))
    variance = 1 + 0.5**2
    assert distances(fresh, fresh + 1.5, 0.5) == pytest.approx(
        (1 - math.exp(-(1.5**2) / 8 / variance), 1.5**2 / 2 / variance), rel=0.03
    )
    assert distances(fresh, fresh + 1e6)[0] == pytest.approx(1)


def test_the_slopes_interval_covers_the_truth_under_autocorrelation():
    t_s, random = np.arange(25.0), np.random.default_rng(0)
    noises = signal.lfilter([1], [1, -0.6], random.normal(size=(400, 60)))[:, -25:]
    honest = np.mean(
        [low <= 0.1 <= high for low, high in (trend(t_s, 0.1 * t_s + n).ci95 for n in noises)]
    )
    naive = np.mean([stats.linregress(t_s, noise).pvalue > 0.05 for noise in noises])
    assert naive < 0.8
    assert honest > 0.9


@pytest.mark.parametrize("task", gloves.TASKS)
@pytest.mark.parametrize("seed", [11, 14])
@pytest.mark.long
def test_fatigue_is_found_only_where_there_is_some_and_faster_is_steeper(task, seed):
    none, slow, fast = (gloves.trial(task, fatigue, seed) for fatigue in (0, 0.5, 1))
    assert (none.verdict, fast.verdict) == ("none", "fatigue")
    assert none.windows[-1].fsi < gloves.RESTING_FSI
    assert none.trend.slope < slow.trend.slope < fast.trend.slope


@pytest.mark.parametrize("task", gloves.TASKS)
@pytest.mark.long
def test_a_muscle_that_tires_alone_is_named(task):
    result = gloves.trial(task, 1, 2, one=True)
    assert result.changing_muscle == "ED"
    assert result.muscles["ED"].frequency_change == pytest.approx(-0.3, abs=0.07)
    assert result.muscles["ED"].frequency_p < 0.001 < result.muscles["FDS"].frequency_p


def test_a_rise_of_gain_alone_is_a_change_but_not_fatigue():
    (emg, force) = glove(fatigue=[0], duration_s=40).channels
    drifting = replace(emg, source=emg.samples * np.linspace(1, 2, len(emg)))
    assert myogauge.fsi(Recording((drifting, force)), "force").verdict == "changed"


def test_the_span_on_target_is_found():
    assert myogauge.fsi(TIRING, "force").span_s == pytest.approx((3, 32), abs=0.3)


@pytest.mark.parametrize(
    ("name", "value", "flag"),
    [("FDS", np.nan, "gap"), ("ED", 3.0, "flat"), ("force", 160, "effort")],
)
def test_a_spoilt_stretch_is_flagged_and_the_rest_is_judged(name, value, flag):
    result = myogauge.fsi(changed(TIRING, name, setting(value, 16, 21)), "force")
    assert [window.flags for window in result.windows if 17.5 < window.t_s < 19.5] == [(flag,)]
    assert result.fatigue
    named = [doubt for doubt in result.doubts if (doubt.channel, doubt.flag) == (name, flag)]
    # The quality pass's windows reach up to a second beyond a fault.
    when_s = [] if name == "force" else [pytest.approx((16, 21), abs=1.1)]
    assert [(doubt.start_s, doubt.end_s) for doubt in named] == when_s


def test_a_dead_channel_is_left_out_with_a_warning():
    result = myogauge.fsi(changed(TIRING, "ED", setting(7.0)), "force")
    assert list(result.muscles) == ["FDS"]
    assert "'ED' has no signal" in result.warnings[0]


@pytest.mark.parametrize(
    ("recording", "output", "complaint"),
    [
        (glove(fatigue=[0], duration_s=10), "force", "lasts 12.0 s"),
        (TIRING, "grip", "Choose from: FDS, ED, force"),
        (changed(TIRING, "force", setting(50.0)), "force", "is constant"),
        (changed(TIRING, "force", setting(np.nan)), "force", "has no samples"),
    ],
)
def test_an_unusable_trial_is_explained(recording, output, complaint):
    with pytest.raises(InputError, match=complaint):
        myogauge.fsi(recording, output)


def test_a_saved_model_shows_what_is_left_of_fatigue(tmp_path):
    myogauge.save(myogauge.fsi(TIRING, "force").fresh, tmp_path / "fresh.json")
    fresh = myogauge.load_fresh_model(tmp_path / "fresh.json")
    rested = glove(fatigue=[0, 0], duration_s=20)
    still_tired = Recording(
        tuple(replace(c, source=c.samples[round(22 * c.fs_hz) :]) for c in TIRING.channels)
    )
    starts = [myogauge.fsi(each, "force", fresh=fresh).start_fsi for each in (rested, still_tired)]
    assert starts[0] < 0.05 < 0.2 < starts[1]


@pytest.mark.parametrize("version", [1, 2])
def test_a_fresh_model_of_each_version_opens(version):
    model = myogauge.load_fresh_model(Path(__file__).with_name(f"fresh_v{version}.json"))
    assert (model.muscles, model.recipe.window_s, model.together.model.a[1]) == (["FDS"], 4, -0.5)


def test_a_fresh_model_of_version_1_gives_the_released_index():
    model = myogauge.load_fresh_model(Path(__file__).with_name("fresh_v1.json"))
    windows = myogauge.fsi(TIRING, "force", fresh=model).windows
    assert [windows[k].fsi for k in (0, 6, 12)] == pytest.approx(
        [0.8605994, 0.9292882, 0.9993355], abs=1e-6
    )


@pytest.mark.parametrize("preset", ["synergies", "linear", "nonlinear", "amplitude"])
@pytest.mark.long
def test_each_model_finds_fatigue_and_is_saved_whole(preset, tmp_path):
    result = myogauge.fsi(TIRING, "force", preset=preset, recursive=True)
    myogauge.save(result.fresh, tmp_path / "fresh.json")
    again = myogauge.fsi(TIRING, "force", fresh=tmp_path / "fresh.json")
    assert result.fatigue
    assert [len(result.transfer_changes[name]) for name in ("FDS", "ED")] == [9, 9]
    assert result.windows[0].fsi + 0.1 < result.windows[-1].fsi == again.windows[-1].fsi


def test_conditions_differ_only_if_their_rates_of_fatigue_do():
    on, again, off = (
        [myogauge.fsi(glove(fatigue=[f], duration_s=30, seed=s), "force") for s in seeds]
        for f, seeds in ((0.3, (1, 2, 3)), (0.3, (4, 5, 6)), (1, (7, 8, 9)))
    )
    (same,), (other,) = (myogauge.compare({"a": on, "b": each}) for each in (again, off))
    slopes = [[trial.trend.slope for trial in group] for group in (on, off)]
    assert other.p == pytest.approx(stats.ttest_ind(*slopes, equal_var=False).pvalue)
    assert other.p < 0.05 < same.p


def test_live_fsi_names_a_doubtful_muscle_whatever_the_sensors_zero():
    spoiled = changed(TIRING, "ED", setting(3.0, 20, 26))
    shifted = changed(spoiled, "force", lambda samples, _: samples.__isub__(100))
    readings = []
    for played in (spoiled, shifted):
        monitor = LiveFsi()
        monitor.begin(growing := Recording(tuple(map(growing_channel, played.channels))))
        readings.append([])
        for t_s in np.arange(0.5, 30, 0.5):
            for channel in growing.channels:
                channel.source.length = round(t_s * channel.fs_hz)
            readings[-1] += [reading.values for reading in monitor.update(growing)]
    assert sum("ED: no signal" in " ".join(values["doubts"]) for values in readings[0]) >= 3
    assert readings[0][0]["doubts"] == []
    assert readings[1][0]["fsi"] == pytest.approx(readings[0][0]["fsi"])


@pytest.mark.long
def test_live_fsi_is_logged_uses_no_future_and_survives_the_compact_form(tmp_path):
    def cut(stop_s):
        return Recording(
            tuple(replace(c, source=c.samples[: round(stop_s * c.fs_hz)]) for c in TIRING.channels)
        )

    def live(played, link, path=None):
        source = Simulated(played, math.inf, link=link)
        return myogauge.record(source, path, Settings("hold"), monitors=[LiveFsi()]).readings

    usb, radio = live(cut(26), "serial", tmp_path / "grip.myolog"), live(cut(26), "ble")
    assert Log(tmp_path / "grip.myolog").readings() == usb
    assert live(cut(18), "serial") == usb[:2]
    assert usb[0].values["fsi"] + 0.1 < usb[-1].values["fsi"]
    assert [r.values["fsi"] for r in radio] == pytest.approx(
        [r.values["fsi"] for r in usb], abs=0.05
    )
