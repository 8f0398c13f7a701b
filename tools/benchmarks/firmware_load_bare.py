"""The load benchmark's yardsticks on MicroPython: bare ulab calls, and operations of known cost."""

from myogauge_shared.arrays import Fourier, floats, np, rounded, sos, sosfilt, zeros

BLOCK_INPUTS = 256
_SECTION = (0.2, 0.4, 0.2, 1.0, -0.4, 0.2)


class Bare:
    """One channel's array arithmetic at 2 kHz, call after call, on arrays of the chain's sizes.

    Nothing is decided, looked up, packed or sent, and nearly every view is made beforehand.
    """

    def __init__(self) -> None:
        self._noise = np.sin(floats(np.arange(1024)) ** 2)
        self._digit = np.frombuffer(bytes(range(256)) * 27, dtype=np.uint8)[::27]
        self._counts, self._window, self._one = zeros(BLOCK_INPUTS), zeros(1024), floats([1.0])
        self._input_frames = self._counts.reshape((2, 128))
        self._steps = rounded(1000 * self._noise)
        self._ramp = np.arange(1, 1025, dtype=np.uint16)
        self._fourier = Fourier(self._window)
        self._comb = np.ones(513, dtype=np.int8)
        self._band, self._bins = self._fourier.power[20:462], self._ramp[20:462]
        self._pairs = [(self._window[k:], self._window[: 1024 - k]) for k in range(6)]
        self._sections, self._state = sos([_SECTION] * 2), zeros((2, 2))
        self._three_sections = sos([_SECTION] * 3)
        self._block = self._noise[:128].copy()
        self._samples = self._block.tolist()

    def block(self) -> None:
        """24-bit counts to floats, the quality checks, three filters, and the frames' levels."""
        counts, digit, one = self._counts, self._digit, self._one
        counts[:] = 0
        counts += digit
        counts *= one
        counts += digit
        counts *= one
        counts += digit
        np.sum(counts)
        np.min(self._input_frames, axis=1)
        np.max(self._input_frames, axis=1)
        counts -= one
        smooth, _ = sosfilt(self._sections, counts, zi=self._state)
        filtered, _ = sosfilt(self._sections, smooth[::2], zi=self._state)
        upper, _ = sosfilt(self._sections, filtered, zi=self._state)
        np.std(upper.reshape((2, 64)), axis=1)
        np.linalg.norm(filtered.reshape((2, 64)), axis=1)
        filtered /= one
        rounded(filtered)

    def window(self) -> None:
        """EA, the spike check, six lags, the spectrum, hum, and Dimitrov's moments."""
        window, power, band = self._window, self._fourier.power, self._band
        window[:] = 0
        window += self._steps
        window *= self._one
        window -= np.mean(window)
        np.dot(window, window)
        np.max(window)
        np.min(window)
        for later, earlier in self._pairs:
            np.dot(later, earlier)
        window *= self._ramp
        self._fourier.transform()
        np.dot(self._comb, power)
        np.dot(self._comb, power)
        np.sum(power)
        band /= np.sum(power)
        band /= self._bins
        np.sum(band)
        for _ in range(6):
            band *= self._bins
        np.sum(band)

    def ulab_filter(self) -> None:
        sosfilt(self._three_sections, self._block, zi=zeros((3, 2)))

    def ulab_spectrum(self) -> None:
        self._window[:] = 1
        self._window *= self._noise
        self._fourier.transform()

    def python_filter(self) -> None:
        samples = list(self._samples)
        for b0, b1, b2, _, a1, a2 in [_SECTION] * 3:
            first = second = 0.0
            for k in range(len(samples)):
                x = samples[k]
                y = samples[k] = b0 * x + first
                first = b1 * x - a1 * y + second
                second = b2 * x - a2 * y
