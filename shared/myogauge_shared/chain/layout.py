"""How the stream is cut up: samples into frames, frames into half-overlapping windows."""

from ..settings import MAX_CORNER_PER_RATE, MIN_RATE_HZ

FRAME_S = 0.064
HOP_FRAMES = 8
WINDOW_FRAMES = 2 * HOP_FRAMES
# The wearable feeds this many frames at a time, and the chain is built ready for that.
BLOCK_FRAMES = 2
# A window may be this much shorter than a second if that halves the transform.
_SHORTEST_WINDOW_S = 0.9


class Layout:
    """Sizes for one ADC rate and band.

    "Inputs" are ADC samples and "samples" are what is left after decimation. At 1, 2, 3 or
    4 kHz and the default band, a window is the papers' 1024 samples at 1 kHz.
    """

    def __init__(self, adc_rate_hz: float, band_hz: tuple[float, float]) -> None:
        self.adc_rate_hz = adc_rate_hz
        self.band_hz = band_hz
        slowest_hz = max(MIN_RATE_HZ, band_hz[1] / MAX_CORNER_PER_RATE)
        self.decimation = max(1, int(adc_rate_hz / slowest_hz))
        self.rate_hz = adc_rate_hz / self.decimation

        self.fft_size = 1024
        while self.fft_size < _SHORTEST_WINDOW_S * self.rate_hz:
            self.fft_size *= 2
        self.bin_hz = self.rate_hz / self.fft_size
        self.bins = self.fft_size // 2 + 1

        self.frame_samples = min(round(FRAME_S * self.rate_hz), self.fft_size // WINDOW_FRAMES)
        self.frame_inputs = self.frame_samples * self.decimation
        self.frame_s = self.frame_samples / self.rate_hz
        self.hop_inputs = HOP_FRAMES * self.frame_inputs
        self.hop_s = HOP_FRAMES * self.frame_s
        self.window_samples = WINDOW_FRAMES * self.frame_samples
