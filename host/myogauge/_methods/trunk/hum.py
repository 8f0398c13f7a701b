"""Taking mains hum out of raw EMG without changing the EMG's own amplitude."""

import numpy as np
from scipy import signal

from myogauge._core.recording import Floats
from myogauge_shared.settings import MAINS_CHOICES_HZ

FRAME_S = 0.5

_WHOLE_CYCLES_S = 0.1  # Of 50 Hz and of 60 Hz.
_LINE_HZ = 5.0  # To each side: a frame's main lobe, and a grid that is a little off.
_FLANK_HZ = 10.0
_STANDS_OUT = 3.0


def without_hum(samples: Floats, fs_hz: float) -> Floats:
    """In each frame, a harmonic of 50 or 60 Hz that stands out is lowered to its flanks' level.

    Notches would take a tenth of the muscle's power as well, and so make a load look lighter.
    """
    size, cycles = 2 * round(FRAME_S * fs_hz / 2), round(_WHOLE_CYCLES_S * fs_hz)
    # Hum that stopped at the ends would spread beyond its lines, so it is made to go on.
    before = np.resize(samples[:cycles][::-1], size)[::-1]
    padded = np.concatenate([before, samples, np.resize(samples[-cycles:], size)])
    f_hz, _, frames = signal.stft(padded, fs_hz, nperseg=size)
    power = abs(frames) ** 2
    for line_hz in sorted({k for hz in MAINS_CHOICES_HZ for k in range(hz, int(fs_hz / 2), hz)}):
        away_hz = abs(f_hz - line_hz)
        line, near = away_hz <= _LINE_HZ, away_hz <= _LINE_HZ + _FLANK_HZ
        # The median of a bin's power is ln 2 of its mean, and ignores the other grid's line.
        level = np.median(power[near & ~line], axis=0) / np.log(2)
        is_hum = power[line].mean(axis=0) > _STANDS_OUT * level
        gains = np.sqrt(level / np.maximum(power[line], 1e-300)).clip(max=1)
        frames[line] *= np.where(is_hum, gains, 1)
    return np.asarray(signal.istft(frames, fs_hz, nperseg=size)[1][size : size + len(samples)])
