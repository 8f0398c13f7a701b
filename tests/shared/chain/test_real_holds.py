import numpy as np

from tools.validation import holds


def test_median_frequency_and_index_on_holds_to_exhaustion(data_dir):
    scores = holds.score_all(data_dir)
    assert len(scores) > 50
    assert max(score.mf_error_hz for score in scores) <= 4
    assert np.median([score.rank_correlation for score in scores]) >= 0.9
    assert np.median([score.judged_share for score in scores]) >= 0.8
