"""The causal signal chain: ADC counts in, window and repetition summaries out.

MicroPython never compacts its heap, and a collection costs as much as several spectra. So:

- Build everything with the chain, including what only hum or a forecast will need.
- Keep no float in an attribute or a list that each channel has. A float is a heap object, and each
  one that lasts splits the free memory. Use a ``@packed`` class or ``float_items``.
- Put work areas and tables in the ``Workspace``. A channel holds only its state.
- Allocate little, and nothing larger than a block. ulab allocates for each slice, reshape, scalar
  operand and single item, so make views once, work in place, and copy through ``elements``.
- Keep the functions that run for every frame small. One with many locals has its call frame on the
  heap, and freeing that makes the allocator search again.
- Try a cheap test first, as ``InputCheck`` does before it looks at single frames.
- Count new work in ``pipeline``, whose rough costs decide when the main loop gets a turn.
- Import a forecast's code only when it is used. Code takes heap too.
- Use no native or viper code. The simulator cannot run it.

Where numpy and ulab want different calls, ``numpy_shortcuts`` and ``ulab_shortcuts`` offer the same
name. A ulab without complex numbers allocates each spectrum.

A window is kept in 16 bits a sample, with a step size for each frame, and a repetition's features
as float32. The host does the same, so that both give the same results.
"""

# First, since its imports nest deepest, and each level takes 1 kB of the Pico's 12 kB of stack.
from . import repetitions  # noqa: F401
from .known_answers import self_test
from .pipeline import Chain

__all__ = ["Chain", "self_test"]
