"""The least that a script could do with a file: ``python analyze_bare.py FILE FS_HZ WINDOW``."""

import sys

import numpy as np
from scipy import signal


def main(file: str, fs_hz: float, size: int) -> None:
    table = np.load(file) if file.endswith(".npy") else np.loadtxt(file, delimiter=",", skiprows=1)
    band = signal.butter(4, [20, 450], "bandpass", fs=fs_hz, output="sos")
    for samples in table.T:
        filtered = signal.sosfilt(band, samples)
        windows = np.lib.stride_tricks.sliding_window_view(filtered, size)[:: size // 2]
        rms = np.sqrt(np.mean(windows**2, axis=1))
        power = np.abs(np.fft.rfft(windows * np.bartlett(size))) ** 2
        print(rms.mean(), power.mean())


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
