"""Where an amplifier clips, which it does not say, found as its samples pile up there."""

from typing import cast

import numpy as np

from myogauge._core.recording import Floats
from myogauge._methods.chain_input import drawn_in
from myogauge_shared.settings import Input

# Over a longer time, one step in the offset would make all the rest after it look like a pile.
_RECENT_S = 2.0
# Fewer than for a file, since the chain cannot count clipped samples afterwards. A false rail
# has only these few at it, which flag no window.
_FEWEST_AT_RAIL = 3


class RailWatch:
    """A file's test for rails, on the latest seconds. Takes blocks with a row for each input.

    Attributes:
        inputs: Those to give to the chain, which takes rails only once. So that it sees them
            move, each rail is a view into one array.
    """

    def __init__(self, inputs: list[Input], fs_hz: float) -> None:
        self._declared = [source.rails for source in inputs]
        self._kept = round(_RECENT_S * fs_hz)
        self._recent = np.empty((len(inputs), 0))
        self._rails = np.empty((len(inputs), 2))
        self.move()
        self.inputs = [
            Input(source.name, source.unit, rails=_views_of(rails))
            for source, rails in zip(inputs, self._rails, strict=True)
        ]

    def add(self, block: Floats) -> None:
        self._recent = np.hstack([self._recent[:, -self._kept :], block])

    def move(self) -> None:
        for k, samples in enumerate(self._recent):
            self._rails[k] = drawn_in(self._declared[k], samples, _FEWEST_AT_RAIL)


def _views_of(rails: Floats) -> tuple[float, float]:
    """An array without dimensions compares as a number does."""
    return cast(tuple[float, float], (rails[0, ...], rails[1, ...]))
