import numpy as np
import pytest
from scipy import signal, stats

import myogauge
from myogauge import InputError, Settings, Trial, _synthetic
from myogauge._methods.forecasting import byerly, reps, trust
from myogauge._methods.forecasting.sets import SetToFailure, cross_validate
from myogauge_shared.forecasts.reps import NOT_TIRING, OTHER_TEMPO, OUTLIVED, RepsForecaster
from myogauge_shared.summaries import CLIPPED, ChannelRepetition, RepetitionSummary
from tools.validation import forecasts

BAND_HZ = (20.0, 450.0)


def made_set(total, person="a", magnitude=0.6, period_s=3.0, flags=0):
    """Each repetition's poles have one magnitude, except the first's and those after the sixth."""
    summaries = []
    for number in range(1, total + 1):
        poles = [(magnitude if 2 <= number <= 6 else 0.1, 0.0)] * 5
        channel = ChannelRepetition(poles, 300.0, 80.0, 1.0, flags)
        end = round(1000 * number * period_s)
        summaries.append(RepetitionSummary(1, number, end - 1000, end, [channel]))
    return SetToFailure(person, 1000, summaries, total)


def forecasts_of(model, one):
    return [model.forecast(course) for course, _ in one.course()]


def test_the_papers_regression_and_interval_are_the_textbooks():
    magnitudes = np.array([0.55, 0.58, 0.6, 0.63, 0.66, 0.7, 0.72])
    totals = np.array([8, 12, 11, 17, 15, 24, 22])
    sets = [made_set(t, magnitude=m) for t, m in zip(totals, magnitudes, strict=True)]
    first, second, *_, tenth = forecasts_of(
        byerly.regress(sets, "", BAND_HZ), made_set(10, magnitude=0.69)
    )
    design, new = np.column_stack([np.ones(7), magnitudes]), np.array([1, 0.69])
    line, (squares,), *_ = np.linalg.lstsq(design, totals)
    variance = squares / 5 * (1 + new @ np.linalg.inv(design.T @ design) @ new)
    assert first is None
    assert second.value == pytest.approx(new @ line - 2)
    assert tenth.value == pytest.approx(new @ line - 10)
    assert tenth.high - tenth.value == pytest.approx(stats.t.ppf(0.9, 5) * variance**0.5)


def test_a_candidate_that_is_proportional_to_the_sets_length_correlates_fully():
    found = byerly.candidates([made_set(total, magnitude=total / 40) for total in (9, 14, 20, 27)])
    assert len(found) == 6
    assert found["mean_of_mean_magnitude"]["r"] == pytest.approx(1)
    assert found["slope_of_real_pole"]["r"] == pytest.approx(-1)


def test_the_order_check_levels_off_at_the_true_order():
    poles = [0.9 * np.exp(0.5j), 0.9 * np.exp(-0.5j), 0.85 * np.exp(1.8j), 0.85 * np.exp(-1.8j)]
    block = signal.lfilter([1], np.poly(poles).real, np.random.default_rng(0).normal(size=8192))
    low, true, high = (byerly.misfit_db(block, order, BAND_HZ) for order in (2, 4, 8))
    assert low > 4 * true
    assert high == pytest.approx(true, abs=0.1)


def test_pace_is_learnt_when_every_set_lasts_equally_long():
    sets = [made_set(total, str(total), period_s=36 / total) for total in range(8, 20)]
    result = forecasts.score(sets)
    assert result["error_reps"] < result["baseline_error_reps"] / 3


def test_a_model_that_has_nothing_to_go_on_says_that_it_is_no_better():
    sets = [made_set(12, person) for person in "abcdef"]
    about = {"validation": cross_validate(sets, lambda some: reps.regress(some, "", BAND_HZ))}
    assert "no better" in " ".join(trust.of_fit(about))


def test_adapting_moves_towards_the_persons_own_sets():
    general = reps.regress([made_set(t, str(t)) for t in (9, 10, 11, 10, 9, 11)], "", BAND_HZ)
    own = made_set(16)
    errors = [
        abs(forecasts_of(reps.adapt(general, [own] * count, ""), own)[4].value - 11)
        for count in (0, 1, 6)
    ]
    assert errors[0] / 3 > errors[1] > errors[2]


def curls(total, period_s=2.5, mf_fall=0.02):
    one = made_set(total, period_s=period_s)
    for rep in one.reps:
        rep.start_index = rep.end_index - round(650 * period_s)
        rep.channels[0].mf_hz = 80 * (1 - mf_fall) ** rep.number
    return one


def judged(one, model=None):
    forecaster = RepsForecaster(model or myogauge.load_model("biceps-curl"), 1000, 1)
    return zip(*map(forecaster.forecast, one.reps), strict=True)


@pytest.mark.parametrize(
    ("one", "reasons"),
    [
        (curls(11), {0}),
        (curls(11, period_s=6), {OTHER_TEMPO}),
        (curls(11, mf_fall=-0.002), {0, NOT_TIRING}),
        (curls(40), {0, OUTLIVED}),
    ],
)
def test_a_forecast_is_withheld_only_beyond_the_models_limits(one, reasons):
    left, found = judged(one)
    assert set(found) == reasons
    assert [each is None for each in left] == [bool(reason) for reason in found]
    assert sum(each.high < 0.5 for each in left if each) <= 1


def test_the_last_set_moves_the_models_range_and_forecast_to_another_exercise():
    last = curls(30, period_s=4, mf_fall=-0.001)
    left, reasons = judged(last, reps.adapt(myogauge.load_model("biceps-curl"), [last], ""))
    assert not any(reasons)
    assert left[9].low < 20 < left[9].high


def test_real_leg_presses_are_seldom_misled_and_told_why(data_dir):
    paths = sorted((data_dir / "exercises" / "leg-press").glob("*.edf"))[::2]
    assert forecasts.bundled_shares(paths)[1] <= forecasts.MOST_MISLEADING
    warnings = myogauge.analyze(paths[0], Settings(model="biceps-curl")).warnings
    assert any("repetitions left were withheld" in warning for warning in warnings)


def test_a_flagged_repetitions_spectrum_is_not_used():
    model = myogauge.load_model("biceps-curl")
    sound, spoilt = made_set(8, flags=CLIPPED), made_set(8, magnitude=0.99, flags=CLIPPED)
    assert vars(forecasts_of(model, sound)[5]) == vars(forecasts_of(model, spoilt)[5])


def test_too_few_sets_and_other_settings_are_refused():
    with pytest.raises(InputError, match=r"at least 6 sets.*only 2"):
        myogauge.fit_reps([Trial(_synthetic.repetitions(5))] * 2, "few")
    model = myogauge.load_model("biceps-curl")
    with pytest.raises(InputError, match=r"'biceps-curl' was made for a band of 20-450"):
        Settings(band_hz=(30, 400), model=model)
    with pytest.raises(InputError, match="'biceps-curl' was made for the task 'reps'"):
        Settings("hold", model=model)


@pytest.mark.long
def test_real_curls_meet_the_target_and_give_the_bundled_model(data_dir):
    sets = forecasts.curl_sets(forecasts.curl_trials(data_dir))
    result = forecasts.score(sets)
    assert result["baseline_error_reps"] == pytest.approx(3.4, abs=0.05)
    assert forecasts.meets(result)
    bundled = myogauge.load_model("biceps-curl")
    assert reps.regress(sets, "", BAND_HZ).weights == pytest.approx(bundled.weights, abs=1e-3)
