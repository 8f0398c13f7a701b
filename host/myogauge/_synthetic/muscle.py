"""Surface EMG as coloured noise whose size and spectrum follow effort and fatigue.

The spectrum is that of Shwedyk, Balasubramanian and Scott, "A nonstationary model for the
electromyogram": P(f) ∝ f² / ((f² + low²)·(f² + high²)²). Fatigue slows conduction along the
fibres, which scales both corners, and so the whole spectrum, towards 0 Hz.
"""

from collections.abc import Callable

import numpy as np

from myogauge._core.recording import Channel, Floats, Recording

Course = Callable[[Floats], Floats]
"""A level at each of the given times in seconds."""

FRESH_CORNERS_HZ = (50.0, 110.0)
FULL_EFFORT_UV = 800.0
REST_NOISE_UV = 4.0
COMPRESSION_AT_FAILURE = 0.3
AMPLITUDE_RISE_AT_FAILURE = 0.6

_HOP_S = 0.125
_WEAKEST_CHANNEL_GAIN = 0.5


def course_through(times_s: Floats, levels: Floats) -> Course:
    return lambda at_s: np.interp(at_s, times_s, levels)


def muscle(
    effort: Course,
    fatigue: Course,
    duration_s: float,
    *,
    channels: int = 1,
    fs_hz: float = 1000.0,
    seed: int = 0,
) -> Recording:
    """Make EMG in microvolts. The same arguments give the same samples.

    Args:
        effort: From 0 at rest to 1 in a maximal contraction.
        fatigue: From 0 when fresh to 1 at failure.
        channels: Independent signals of one movement, each weaker than the one before.
    """
    times_s = np.arange(round(duration_s * fs_hz)) / fs_hz
    rms_uv = FULL_EFFORT_UV * effort(times_s) * (1 + AMPLITUDE_RISE_AT_FAILURE * fatigue(times_s))
    made = []
    for index, gain in enumerate(np.linspace(1, _WEAKEST_CHANNEL_GAIN, channels)):
        random = np.random.default_rng([seed, index])
        samples = gain * rms_uv * _unit_emg(fatigue, len(times_s), fs_hz, random)
        samples += random.normal(0, REST_NOISE_UV, len(times_s))
        name = "synthetic" if channels == 1 else f"synthetic {index + 1}"
        made.append(Channel(name, "emg", "uV", fs_hz, samples))
    return Recording(
        tuple(made),
        format="synthetic",
        warnings=("The signal is synthetic: it comes from a model, not from a person.",),
    )


def _unit_emg(fatigue: Course, count: int, fs_hz: float, random: np.random.Generator) -> Floats:
    """Noise of RMS 1, cross-faded from half-overlapping frames that each have their spectrum."""
    hop = round(_HOP_S * fs_hz)
    centres_s = np.arange(count // hop + 2) * hop / fs_hz
    compression = 1 - COMPRESSION_AT_FAILURE * fatigue(centres_s)
    power = _fresh_power(np.fft.rfftfreq(2 * hop, 1 / fs_hz) / compression[:, np.newaxis])
    gain = np.sqrt(power * hop / power.sum(axis=1, keepdims=True))
    white = random.standard_normal((len(centres_s), 2 * hop))
    frames = np.fft.irfft(np.fft.rfft(white) * gain)
    # The squares of overlapping sine windows sum to 1, so the power does not ripple.
    frames *= np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop))
    return (frames[:-1, hop:] + frames[1:, :hop]).ravel()[:count]


def _fresh_power(f_hz: Floats) -> Floats:
    low_hz, high_hz = FRESH_CORNERS_HZ
    return f_hz**2 / ((f_hz**2 + low_hz**2) * (f_hz**2 + high_hz**2) ** 2)
