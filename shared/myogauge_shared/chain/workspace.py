"""What all of a chain's channels use in turn, so that none needs a copy."""

from ..settings import Input
from .filters import FilterBank
from .frames import Frames, Quantiser
from .layout import BLOCK_FRAMES, WINDOW_FRAMES, Layout
from .poles import Autocorrelator
from .repetitions import upper_band
from .spectrum import Spectrometer


class Workspace:
    """Nothing in it lasts from one channel's turn to the next.

    Attributes:
        window: What the spectrometer and the autocorrelator work on.
    """

    def __init__(self, layout: Layout, inputs: list[Input]) -> None:
        self.layout = layout
        self.spectrometer = Spectrometer(layout)
        self.window = Frames(self.spectrometer.window, WINDOW_FRAMES)
        self.autocorrelator = Autocorrelator(layout.rate_hz, self.spectrometer.window)
        self.filters = FilterBank(layout, [source.scale for source in inputs])
        self.upper_band = upper_band(layout.rate_hz, layout.band_hz[1])
        self._block = self._new_block(BLOCK_FRAMES)

    def block(self, frame_count: int) -> Quantiser:
        """Room for up to a hop, in the spectrum's memory. A change of size allocates."""
        if frame_count != self._block.count:
            self._block = self._new_block(frame_count)
        return self._block

    def _new_block(self, frame_count: int) -> Quantiser:
        size = frame_count * self.layout.frame_samples
        return Quantiser(self.spectrometer.power[:size], frame_count)
