"""Noticing that an amplifier sends an envelope, which has no spectrum to measure."""

import numpy as np

from myogauge._core.recording import Floats
from myogauge._core.signal_shape import is_envelope
from myogauge._methods.chain_input import envelope_problem
from myogauge_shared.settings import Input

# At rest, an envelope can pass for a quiet raw signal. By the last look the muscle has worked.
_LOOKS_S = (5.0, 20.0)
_HIGHEST_ADC_COUNT = 4095


class EnvelopeWatch:
    """Takes blocks with a row for each input.

    Attributes:
        found: The inputs that were envelopes at the latest look.
    """

    def __init__(self, inputs: list[Input], rate_hz: float, first_block: Floats) -> None:
        self._inputs, self._rate_hz = inputs, rate_hz
        self._blocks: list[Floats] = []
        self._count = 0
        self._looks_s = list(_LOOKS_S)
        self._look_at(first_block)

    @property
    def leaves_no_emg(self) -> bool:
        return len(self.found) == len(self._inputs)

    @property
    def message(self) -> str:
        return (
            f"{envelope_problem(self.found)} Connect the raw signal (a MyoWare's RAW output, not "
            "ENV or SIG), send it unfiltered, and keep still as the recording starts."
        )

    def add(self, block: Floats, is_last: bool) -> None:
        if not self._looks_s:
            return
        self._blocks.append(block)
        self._count += block.shape[1]
        if is_last or self._count >= self._looks_s[0] * self._rate_hz:
            self._look_at(np.hstack(self._blocks))
            del self._looks_s[0]

    def _look_at(self, block: Floats) -> None:
        self.found = [
            source.name
            for source, row in zip(self._inputs, block, strict=False)
            if is_envelope(row, self._rate_hz) and not _rides_on_an_offset(source, row)
        ]


def _rides_on_an_offset(source: Input, samples: Floats) -> bool:
    """At rest, an amplifier with no high-pass shows little but its electrodes' slow drift."""
    # Some boards begin with a sample or two of zero.
    low, high = np.nanquantile(samples, [0.01, 1])
    may_have_offset = source.unit == "uV" or source.rails or low > _HIGHEST_ADC_COUNT
    return bool(may_have_offset and low > 0.5 * high)
