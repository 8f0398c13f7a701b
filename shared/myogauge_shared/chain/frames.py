"""Filtered signal in frames: as floats in shared memory, and in 16 bits a sample to be kept."""

from ..arrays import Array, Items, elements, float_items, np, shortcuts, zeros
from .layout import HOP_FRAMES, WINDOW_FRAMES, Layout

# No sample exceeds the root of its frame's energy, so none exceeds this many steps.
_STEP_PER_ROOT_ENERGY = 1 / 32_000
_LEAST_STEP = 1e-22  # Keeps a silent frame from dividing by zero.


class Frames:
    """``signal`` cut into ``count`` frames, through views that are made only once."""

    def __init__(self, signal: Array, count: int) -> None:
        self.count = count
        self.signal = signal
        self.rows = signal.reshape((count, len(signal) // count))
        self._items = elements(signal)
        self._step_column = zeros((count, 1))
        self._step_sizes = elements(self._step_column)

    def fill(self, signal: Array) -> None:
        self._items[:] = elements(signal)

    def mean(self) -> float:
        # ulab sums along an axis twice as fast as it sums a whole array.
        return float(shortcuts.total(shortcuts.total(self.rows, axis=1))) / len(self.signal)

    def expand(self, steps: Items, step_sizes: Items) -> None:
        """Fill the frames from what ``Quantiser`` made."""
        shortcuts.widen(steps, self.signal)
        self._step_sizes[:] = step_sizes
        self.rows *= self._step_column


class Quantiser(Frames):
    """Each frame has its own step size, so rounding stays 82 dB below it at any loudness."""

    def __init__(self, signal: Array, count: int) -> None:
        super().__init__(signal, count)
        self._rounder = shortcuts.Rounder(signal)

    def quantise(self, steps: Items, step_sizes: Items) -> Items:
        """Use the frames up to fill in both arguments. Returns the root of each one's energy."""
        roots = elements(shortcuts.norms(self.rows, axis=1))
        for k in range(self.count):
            step_sizes[k] = roots[k] * _STEP_PER_ROOT_ENERGY + _LEAST_STEP
        self._step_sizes[:] = step_sizes
        self.rows /= self._step_column
        steps[:] = self._rounder.round()
        return roots


class RecentSignal:
    """One channel's latest window. As floats, these would be the largest thing on the heap."""

    def __init__(self, layout: Layout) -> None:
        self._frame_samples = layout.frame_samples
        self._steps = elements(np.zeros(layout.window_samples, dtype=np.int16))
        self._step_sizes = float_items(WINDOW_FRAMES)

    def start_hop(self) -> None:
        """The later half becomes the earlier."""
        half = HOP_FRAMES * self._frame_samples
        self._steps[:half] = self._steps[half:]
        self._step_sizes[:HOP_FRAMES] = self._step_sizes[HOP_FRAMES:]

    def store(self, frames: Quantiser, first: int) -> Items:
        """Keep ``frames`` from the window's frame ``first`` on. Returns their root energies."""
        stop, size = first + frames.count, self._frame_samples
        return frames.quantise(
            self._steps[first * size : stop * size], self._step_sizes[first:stop]
        )

    def load(self, frames: Frames, first: int) -> Array:
        """Fill ``frames`` from the window's frame ``first`` on. Returns their signal."""
        stop, size = first + frames.count, self._frame_samples
        frames.expand(self._steps[first * size : stop * size], self._step_sizes[first:stop])
        return frames.signal
