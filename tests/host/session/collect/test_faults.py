from collections import Counter

import pytest

from myogauge._wearable.simulator.faults import KINDS
from tools.validation import faults


@pytest.mark.long
def test_a_thousand_faults_change_no_summary_and_every_lost_sample_is_counted():
    undisturbed, runs = faults.run(None), faults.disturbed_runs()
    done = sum((run.faults for run in runs), Counter())
    assert done.total() >= 1000
    assert min(done[kind] for kind in KINDS) > 150
    assert len(undisturbed.summaries) > 30
    assert undisturbed.lost_samples == 0 < min(run.lost_samples for run in runs)
    assert [seed for seed, run in enumerate(runs) if not faults.is_sound(run, undisturbed)] == []
