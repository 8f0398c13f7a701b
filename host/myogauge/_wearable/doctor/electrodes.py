"""Judging one channel's electrodes, with the muscle at rest."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myogauge._core.recording import Floats
from myogauge_shared.settings import DEFAULT_BAND_HZ, MAINS_CHOICES_HZ, Input
from myogauge_shared.summaries import CLIPPED, FLAT, LEAD_OFF, ChannelWindow

from .findings import Finding

# A tenth of a moderate contraction, and twice the noise of the Pico's own ADC behind a gain of 200.
MAX_NOISE_UV = 20.0
MAX_HUM_UV = 20.0
# Where the gain is unknown, hum can only be compared with the noise.
_MAX_HUM_PER_NOISE = 3.0
_MAX_OFFSET_SHARE = 0.75
_MAX_CLIPPED_SHARE = 0.001
# This window leaks less than -90 dB outside its main lobe, so strong hum is not taken for noise.
_KAISER_BETA = 12.0
_MAIN_LOBE_HZ = 4.0
_MAINS_TOLERANCE = 0.01

# What was found, and what to do.
_FAULTS = {
    "missing": (
        "Too few samples arrived to judge it.",
        "Mend the link first. If it is sound, check the front end's wiring and power.",
    ),
    "lead_off": (
        "An electrode is off.",
        "Clean the skin and press the electrodes back on, or replace them. Check the leads.",
    ),
    "clipped": (
        "The signal is clipped.",
        "Check the reference electrode, use fresh electrodes, or lower the gain.",
    ),
    "flat": (
        "There is no signal.",
        "Check that the sensor has power and that its cable is plugged in.",
    ),
    "offset": (
        "Its offset leaves little room before it clips.",
        "Use fresh electrodes of one kind, and let them settle for some minutes.",
    ),
    "noise": (
        f"Noise is above {MAX_NOISE_UV:g} uV.",
        "Relax the muscle fully and keep still. If it stays, clean the skin, use fresh "
        "electrodes and tape the leads down.",
    ),
    "mains": (
        "There is strong mains hum.",
        "Unplug chargers, move away from power cables, and check the reference electrode.",
    ),
}


@dataclass(frozen=True)
class Electrode:
    """One channel at rest. Levels are in ``unit``, and None where a fault hides them.

    Attributes:
        noise: The RMS from 20 to 450 Hz, without the hum.
        hum: The RMS of the mains frequency and its harmonics.
        mains_hz: Given where the hum stands out of the noise.
        offset_share: How far the mean lies from mid-range towards a rail, from 0 to 1.
    """

    name: str
    unit: str
    findings: tuple[Finding, ...]
    noise: float | None = None
    hum: float | None = None
    mains_hz: int | None = None
    offset_share: float | None = None


def judge_electrode(counts: Floats, source: Input, rate_hz: float, lead_off: bool) -> Electrode:
    """``counts`` has NaN for lost samples, and must hold one unbroken second."""
    seconds = _whole_seconds(counts, rate_hz)
    if fault := _fault_that_hides_the_rest(counts, seconds, source, lead_off):
        return Electrode(source.name, source.unit, _findings(source, [fault]))

    faults = []
    offset_share = None
    if source.rails:
        low, high = source.rails
        offset_share = abs(2 * float(seconds.mean()) - low - high) / (high - low)
        if offset_share > _MAX_OFFSET_SHARE:
            faults.append("offset")
    noise, hum, mains_hz = _noise_and_hum(seconds * source.scale, rate_hz)
    findings = _findings(source, faults + _excesses(source, noise, hum))
    heard_hz = mains_hz if hum > noise / 2 else None
    return Electrode(source.name, source.unit, findings, noise, hum, heard_hz, offset_share)


def judge_windows(windows: Sequence[ChannelWindow], source: Input) -> Electrode:
    """From the wearable's own measurements, for a link that carries no counts.

    The offset stays unknown. Hum is known only where the wearable found and removed it, as the
    power that the windows then lost.
    """
    for flag, fault in ((LEAD_OFF, "lead_off"), (CLIPPED, "clipped"), (FLAT, "flat")):
        if any(window.flags & flag for window in windows):
            return Electrode(source.name, source.unit, _findings(source, [fault]))
    levels = [window.ea for window in windows if window.ea is not None]
    if len(levels) < 2:
        return Electrode(source.name, source.unit, _findings(source, ["missing"]))

    # The window in which hum is found is the last to hold it.
    mains_hz = windows[-2].mains_hz
    hum = None
    if mains_hz is None:
        noise = statistics.median(levels)
    else:
        removed = [window.mains_hz for window in windows if window.ea is not None]
        cleaned_from = min(removed.count(None) + 1, len(levels) - 1)
        noise = statistics.median(levels[cleaned_from:])
        hum = math.sqrt(max(levels[cleaned_from - 1] ** 2 - noise**2, 0))
    findings = _findings(source, _excesses(source, noise, hum or 0))
    return Electrode(source.name, source.unit, findings, noise, hum, mains_hz)


def _findings(source: Input, faults: list[str]) -> tuple[Finding, ...]:
    return tuple(Finding(fault, *_FAULTS[fault], source.name) for fault in faults)


def _excesses(source: Input, noise: float, hum: float) -> list[str]:
    if source.unit != "uV":
        return ["mains"] if hum > _MAX_HUM_PER_NOISE * noise else []
    exceeded = {"noise": noise > MAX_NOISE_UV, "mains": hum > max(MAX_HUM_UV, noise)}
    return [fault for fault, is_exceeded in exceeded.items() if is_exceeded]


def _whole_seconds(counts: Floats, rate_hz: float) -> Floats:
    """A row for each second in which no sample was lost."""
    size = round(rate_hz)
    seconds = counts[: len(counts) // size * size].reshape(-1, size)
    whole: Floats = seconds[np.isfinite(seconds).all(axis=1)]
    return whole


def _fault_that_hides_the_rest(
    counts: Floats, seconds: Floats, source: Input, lead_off: bool
) -> str | None:
    if lead_off:
        return "lead_off"
    if not len(seconds):
        return "missing"
    low, high = source.rails or (-math.inf, math.inf)
    if np.mean((counts <= low) | (counts >= high)) > _MAX_CLIPPED_SHARE:
        return "clipped"
    if np.any(np.ptp(seconds, axis=1) == 0):
        return "flat"
    return None


def _noise_and_hum(seconds: Floats, rate_hz: float) -> tuple[float, float, int]:
    """Each is the median over the seconds, so that one twitch does not count."""
    size = seconds.shape[1]
    window = np.kaiser(size, _KAISER_BETA)
    spectra = np.fft.rfft((seconds - seconds.mean(axis=1, keepdims=True)) * window)
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    in_band = (hz >= DEFAULT_BAND_HZ[0]) & (hz <= DEFAULT_BAND_HZ[1])
    hz = hz[in_band]
    powers = 2 * abs(spectra[:, in_band]) ** 2 / (size * np.sum(window**2))

    def split(mains_hz: int) -> tuple[float, float, int]:
        harmonic_hz = np.maximum(np.rint(hz / mains_hz), 1) * mains_hz
        between = abs(hz - harmonic_hz) > _MAIN_LOBE_HZ + _MAINS_TOLERANCE * harmonic_hz
        floors = np.array([np.interp(hz, hz[between], power[between]) for power in powers])
        noise, hum = np.median([floors.sum(axis=1), (powers - floors).sum(axis=1)], axis=1)
        return math.sqrt(noise), math.sqrt(max(hum, 0)), mains_hz

    return min(map(split, MAINS_CHOICES_HZ))
