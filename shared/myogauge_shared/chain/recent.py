"""One channel's latest window of filtered signal, kept in 16 bits a sample."""

from ..arrays import Array, elements, floats, norms, np, rounded, zeros
from .layout import WINDOW_FRAMES, Layout

# No sample exceeds the root of its frame's energy, so none exceeds this many steps.
_STEPS_PER_ROOT_ENERGY = 32_000
_LEAST_STEP = 1e-22  # Keeps a silent frame from dividing by zero.


class RecentSignal:
    """Each frame has its own step size, so rounding stays 82 dB below it at any loudness.

    As floats, these windows would be the largest thing on the wearable's heap.
    """

    def __init__(self, layout: Layout) -> None:
        self._frame_samples = layout.frame_samples
        steps, step_sizes = np.zeros(layout.window_samples, dtype=np.int16), zeros(WINDOW_FRAMES)
        self._steps = steps.reshape((WINDOW_FRAMES, layout.frame_samples))
        self._step_sizes = step_sizes.reshape((WINDOW_FRAMES, 1))
        self._step_items, self._size_items = elements(steps), elements(step_sizes)
        # As arrays, or ulab would make one for each use.
        self._step_per_root = floats([1 / _STEPS_PER_ROOT_ENERGY])
        self._least_step = floats([_LEAST_STEP])

    def add(self, signal: Array) -> list[float]:
        """Take whole frames, which are overwritten. Returns the energy of each."""
        size, sizes = self._frame_samples, self._size_items
        count = len(signal) // size
        kept = WINDOW_FRAMES - count
        frames = signal.reshape((count, size))
        roots = norms(frames, axis=1)
        energies = [root * root for root in elements(roots)]
        roots *= self._step_per_root
        roots += self._least_step
        frames /= roots.reshape((count, 1))
        sizes[:kept] = sizes[count:]
        sizes[kept:] = elements(roots)
        steps = self._step_items
        steps[: kept * size] = steps[count * size :]
        steps[kept * size :] = elements(rounded(signal))
        return energies

    def latest(self, sample_count: int) -> Array:
        """``sample_count`` is a whole number of frames."""
        first = WINDOW_FRAMES - sample_count // self._frame_samples
        frames: Array = self._steps[first:] * self._step_sizes[first:]
        return frames.reshape((sample_count,))

    def copy_to(self, window: Array) -> None:
        # Assigning to a slice would make ulab allocate a whole window.
        window[:] = 0
        frames = window.reshape(self._steps.shape)
        frames += self._steps
        frames *= self._step_sizes
