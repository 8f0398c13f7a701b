"""A check at boot that this image's ulab computes what the chain expects of it."""

import math

from ..arrays import elements, floats, np
from ..settings import DEFAULT_BAND_HZ
from .filters import Filter, FilterBank
from .layout import Layout
from .spectrum import Spectrometer

_RATE_HZ = 1000
_TONE_HZ = 125
_REMEDY = "Flash a MicroPython image with a complete ulab, version 6.5.5 or later."


def self_test() -> str | None:
    """What is wrong and what to do about it, or None if a tone comes through as it should."""
    try:
        rms, mf_hz = _measure_unit_tone()
    except (AttributeError, NotImplementedError, TypeError, ValueError) as error:
        return f"This ulab lacks something that the signal chain needs ({error}). {_REMEDY}"
    if not (abs(rms - math.sqrt(0.5)) < 0.01 and abs(mf_hz - _TONE_HZ) < 0.5):
        return (
            f"This ulab computes wrongly: a {_TONE_HZ} Hz tone of RMS 0.707 came out "
            f"at {mf_hz:.1f} Hz with RMS {rms:.3f}. {_REMEDY}"
        )
    return None


def _measure_unit_tone() -> tuple[float, float]:
    layout = Layout(_RATE_HZ, DEFAULT_BAND_HZ)
    phases = floats(np.arange(layout.window_samples)) * (2 * math.pi * _TONE_HZ / _RATE_HZ)
    filtered = Filter(FilterBank(layout, [1.0]), 1.0).apply(np.sin(phases))
    spectrometer = Spectrometer(layout)
    elements(spectrometer.window)[:] = elements(filtered)
    return float(np.std(filtered)), spectrometer.mf_hz if spectrometer.measure(None) else 0.0
