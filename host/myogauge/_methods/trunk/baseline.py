"""The simplest rival of the model: each moment as one gain on the back muscles' mean EMG."""

from collections.abc import Sequence

import numpy as np

from myogauge._core.recording import Floats

from .model import TrunkModel
from .trials import Series

# For each moment's name: the gain, and the offset, in N·m.
Baseline = dict[str, list[float]]


def fit(model: TrunkModel, series: Sequence[Series]) -> Baseline:
    mean = np.hstack([_mean_emg(model, each) for each in series])
    inputs = np.column_stack([mean, np.ones(len(mean))])
    moments = np.vstack([each.moments_nm[:, model.axis_places] for each in series])
    rows = np.isfinite(mean) & np.isfinite(moments).all(axis=1)
    lines = np.linalg.lstsq(inputs[rows], moments[rows])[0].T.tolist()
    return {f"M{axis}": line for axis, line in zip(model.axes, lines, strict=True)}


def moments_of(baseline: Baseline, model: TrunkModel, series: Series) -> dict[str, Floats]:
    mean = _mean_emg(model, series)
    return {name: gain * mean + offset for name, (gain, offset) in baseline.items()}


def _mean_emg(model: TrunkModel, series: Series) -> Floats:
    """It is given the model's lag, so that only the muscles' separate gains are put to the test."""
    is_back = np.array([muscle.centroid_m[1] < 0 for muscle in model.muscles])
    activity = model.dynamics.follow_known(series.envelopes)
    return np.asarray(activity[:, is_back if is_back.any() else ~is_back].mean(axis=1))
