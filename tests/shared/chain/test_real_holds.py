import numpy as np
import pytest

from tools.validation import hold_times, holds


@pytest.mark.long
def test_median_frequency_and_index_on_holds_to_exhaustion(data_dir):
    scores = holds.score_all(data_dir)
    assert len(scores) > 50
    assert max(score.mf_error_hz for score in scores) <= 4
    assert np.median([score.rank_correlation for score in scores]) >= 0.9
    assert np.median([score.judged_share for score in scores]) >= 0.8


@pytest.mark.long
def test_a_persons_other_holds_scale_the_index_and_forecast_the_end(data_dir):
    scores = hold_times.score(hold_times.cases(data_dir), {}, own=True)
    assert scores["holds"] == 99
    assert scores["ends near one"] >= hold_times.ENDS_NEAR_ONE_TARGET
    assert scores["error at 75%"] < scores["mean's error"]
    assert 0.7 <= scores["coverage"] <= 0.9
