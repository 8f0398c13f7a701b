import json
import math
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

import myogauge
from myogauge._core.results import shifted
from myogauge._io.log import Header, Log, LogWriter, Totals
from myogauge._methods.analysis import ChainRun
from myogauge._methods.result_builder import ResultBuilder
from myogauge_shared.protocol.decoding import decode_record
from myogauge_shared.protocol.numbered import encode_record, is_expendable
from myogauge_shared.settings import Input
from myogauge_shared.summaries import FATIGUE, UNDER_WAY, ChannelReading, SetSummary, WindowSummary
from tests.signals import RATE_HZ, muscle, recording, repetitions, rest

DROP = 0.25


def tiring(count, seconds_each, drop=DROP):
    """Pieces whose spectrum shrinks by ``drop`` while their amplitude falls by a third."""
    steps = zip(np.geomspace(1, 1 - drop, count), np.linspace(300, 200, count), strict=True)
    return [
        muscle(seconds_each, rms, seed=k, centre_hz=90 * scale)
        for k, (scale, rms) in enumerate(steps)
    ]


def lifts(count, drop=DROP):
    shape = 0.03 + np.sin(np.linspace(0, np.pi, 3 * RATE_HZ)) ** 2
    return np.concatenate([piece * shape for piece in tiring(count, 3, drop)])


@pytest.fixture(scope="module")
def workout():
    """A hard set from 3 to 33 s, a hold from 53 to 93 s, and an easy set from 113 to 143 s."""
    hold = np.concatenate(tiring(40, 1))
    return recording(
        np.concatenate([rest(3), lifts(10), rest(20), hold, rest(20), lifts(10, 0), rest(2)])
    )


@pytest.fixture(scope="module")
def analysis(workout):
    return myogauge.analyze(workout)


def brief(sets):
    return [(each.kind, each.reps, each.verdict, each.level, each.end_s) for each in sets]


def alike(sets):
    return [pytest.approx(each, abs=0.02) for each in brief(sets)]


def test_each_set_and_hold_has_its_own_reading_though_amplitude_falls(analysis):
    hard, hold, easy = analysis.sets
    assert [each[:3] for each in brief(analysis.sets)] == [
        ("reps", 10, "fatigue"),
        ("hold", 0, "fatigue"),
        ("reps", 10, "none"),
    ]
    assert (hold.start_s, hold.end_s) == pytest.approx((53, 93), abs=1)
    # A window's MF scatters by 7 %, which leaves a drop uncertain by about 0.03.
    assert (hard.mf_drop, hold.mf_drop, easy.mf_drop) == pytest.approx((DROP, DROP, 0), abs=0.06)
    assert (hard.level, hold.level) == pytest.approx((1, 1), abs=0.2)
    assert any(w.fatigue is not None for w in analysis.windows["m0"] if 80 < w.t_s < 90)


def test_a_live_reading_is_the_final_one_of_a_recording_stopped_then(workout, analysis):
    t_s, level = analysis.sets[0].course[7]
    (stopped,) = myogauge.analyze(workout.crop(0, t_s + 1)).sets
    assert (stopped.reps, stopped.level) == (8, pytest.approx(level))


def test_the_json_and_the_table_hold_the_sets(analysis):
    hard = json.loads(json.dumps(analysis.to_dict()["sets"], allow_nan=False))[0]
    assert {"kind", "start_s", "end_s", "reps", "verdict", "level"} <= hard.keys()
    assert hard["channels"]["m0"].keys() == {"verdict", "level", "mf_drop"}
    assert analysis.to_frame("sets")["level"].tolist() == [each.level for each in analysis.sets]


def test_a_span_keeps_the_recordings_times(workout, analysis):
    (hold,) = shifted(myogauge.analyze(workout.crop(45, 100)), 45).sets
    assert (hold.start_s, hold.course[-1][0]) == pytest.approx((53, 93), abs=1)


def test_taking_up_the_weight_is_no_part_of_the_hold_that_follows():
    samples = np.concatenate([rest(3), repetitions(1), rest(2), muscle(25), rest(3)])
    found = myogauge.analyze(recording(samples))
    assert ([each.kind for each in found.sets], found.reps) == (["hold"], ())


@pytest.mark.parametrize(("work", "reps"), [(repetitions(2), 2), (muscle(25), 0)])
@pytest.mark.parametrize(("rms", "holds_before"), [(5, []), (20, [0])])
def test_rest_that_looks_like_muscle_is_no_hold_once_work_follows(work, reps, rms, holds_before):
    samples = np.concatenate([muscle(40, rms, seed=9), rest(23 if holds_before else 5), work])
    found = myogauge.analyze(recording(np.concatenate([samples, rest(3)]), unit=None))
    assert [each.reps for each in found.sets] == [*holds_before, reps]


def over_the_wire(signals, settings, keeps):
    run = ChainRun(signals, settings)
    results = ResultBuilder(settings, RATE_HZ, run.emg.inputs)
    for summary in run.summaries():
        if keeps(summary):
            results.add(decode_record(encode_record(summary)))
    return results.build("", 0, 0).sets


def test_every_reading_outlasts_the_thinning_of_windows(workout, analysis):
    kept = over_the_wire(
        workout, myogauge.Settings(), lambda s: not is_expendable(encode_record(s))
    )
    assert brief(kept) == alike(analysis.sets)


@pytest.mark.parametrize(("task", "span_s"), [("reps", (0, 40)), ("hold", (45, 100))])
def test_the_first_firmwares_summaries_give_the_same_readings(workout, task, span_s):
    def without_readings(summary):
        if isinstance(summary, WindowSummary):
            summary.sets = None
        return True

    part, settings = workout.crop(*span_s), myogauge.Settings(task)
    (expected,) = alike(myogauge.analyze(part, settings).sets)
    assert brief(over_the_wire(part, settings, without_readings)) == [expected]


def test_a_log_keeps_readings_of_only_the_first_channels(tmp_path):
    header = Header("", {}, "", myogauge.Settings(), 1000, [Input(name) for name in "abc"])
    channels = [ChannelReading(FATIGUE, 0.9, 0.2), ChannelReading()]
    with closing(LogWriter(tmp_path / "a.myolog")) as log:
        log.create(header)
        log.add_sets([SetSummary(1, 0, end, 0, UNDER_WAY, channels, 0) for end in (5000, 7000)])
        log.finish(Totals(8000))
    found = Log(tmp_path / "a.myolog").sets()
    assert [(each.end_index, len(each.channels)) for each in found] == [(5000, 2), (7000, 2)]


def test_the_wearable_reads_a_hold_and_its_log_keeps_that(workout, tmp_path):
    part, log = workout.crop(50, 80), tmp_path / "hold.myolog"
    wearable = myogauge.Simulated(part, speed=math.inf)
    recorded = myogauge.record(wearable, log, myogauge.Settings("hold"), raw=False)
    assert brief(recorded.sets) == alike(myogauge.analyze(part, myogauge.Settings("hold")).sets)
    assert myogauge.analyze(log).sets == recorded.sets
    with closing(sqlite3.connect(log)) as database:
        database.execute("DROP TABLE sets")  # As the first release wrote it.
    assert brief(myogauge.analyze(log).sets) == alike(recorded.sets)


@pytest.mark.parametrize("rate_hz", [200, 250, 400])
def test_a_slow_recording_has_counts_and_amplitude_but_no_spectrum(workout, rate_hz):
    (fast,) = workout.crop(0, 100).emg
    samples = signal.resample_poly(fast.samples, rate_hz, RATE_HZ)
    slow = myogauge.Recording((replace(fast, fs_hz=rate_hz, source=samples),))
    found = myogauge.analyze(slow, myogauge.Settings(model="biceps-curl"))
    assert [each[:4] for each in brief(found.sets)] == [
        ("reps", 10, "undecided", None),
        ("hold", 0, "undecided", None),
    ]
    held = [w.ea for w in found.windows["m0"] if 55 < w.t_s < 90]
    # The band ends at 92 % of what the rate can hold.
    assert np.mean(held) == pytest.approx(samples[55 * rate_hz : 90 * rate_hz].std(), rel=0.15)
    assert not any(w.mf_hz for w in found.windows["m0"])
    assert not any(rep.channels["m0"].poles or rep.reps_left for rep in found.reps)
    assert "rules out median frequency" in found.warnings[-1]
