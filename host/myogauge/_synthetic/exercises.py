"""What the synthetic muscle does: a set of repetitions or a hold, with rest on both sides."""

import numpy as np

from myogauge._core.recording import Floats, Recording

from .muscle import muscle

_LAST_REPETITION_STRETCH = 1.5
# The muscle does not relax within a set: this much of its peak effort stays between repetitions.
_EFFORT_BETWEEN_REPETITIONS = 0.12
_RAMP_S = 0.3


def repetition_spans_s(count: int = 10, period_s: float = 2.2, rest_s: float = 2.0) -> Floats:
    """The start and end of each repetition of ``repetitions``. They slow down near failure."""
    durations_s = period_s * (1 + (_LAST_REPETITION_STRETCH - 1) * np.linspace(0, 1, count) ** 3)
    ends_s = rest_s + np.cumsum(durations_s)
    return np.column_stack([ends_s - durations_s, ends_s])


def repetitions(
    count: int = 10,
    *,
    period_s: float = 2.2,
    rest_s: float = 2.0,
    effort: float = 0.6,
    final_fatigue: float = 1.0,
    channels: int = 1,
    fs_hz: float = 1000.0,
    seed: int = 0,
) -> Recording:
    """A set whose first repetition takes ``period_s`` and whose fatigue grows evenly in time."""
    spans_s = repetition_spans_s(count, period_s, rest_s)
    edges_s = np.append(spans_s[:, 0], spans_s[-1, 1])

    def effort_at(times_s: Floats) -> Floats:
        lift = np.sin(np.pi * np.interp(times_s, edges_s, np.arange(count + 1))) ** 2
        level = _EFFORT_BETWEEN_REPETITIONS + (1 - _EFFORT_BETWEEN_REPETITIONS) * lift
        working: Floats = effort * level * _plateau(times_s, edges_s[0], edges_s[-1])
        return working

    return muscle(
        effort_at,
        lambda times_s: np.interp(times_s, edges_s[[0, -1]], [0, final_fatigue]),
        edges_s[-1] + rest_s,
        channels=channels,
        fs_hz=fs_hz,
        seed=seed,
    )


def hold(
    hold_s: float = 26.0,
    *,
    rest_s: float = 2.0,
    effort: float = 0.5,
    final_fatigue: float = 1.0,
    channels: int = 1,
    fs_hz: float = 1000.0,
    seed: int = 0,
) -> Recording:
    """A steady contraction whose fatigue grows evenly in time."""
    end_s = rest_s + hold_s
    return muscle(
        lambda times_s: effort * _plateau(times_s, rest_s, end_s),
        lambda times_s: np.interp(times_s, [rest_s, end_s], [0, final_fatigue]),
        end_s + rest_s,
        channels=channels,
        fs_hz=fs_hz,
        seed=seed,
    )


def _plateau(times_s: Floats, start_s: float, end_s: float) -> Floats:
    return np.clip(np.minimum(times_s - start_s, end_s - times_s) / _RAMP_S, 0, 1)
