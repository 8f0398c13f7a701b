"""What a recording wearable gives the host."""

from dataclasses import dataclass

from myogauge._core.recording import Floats
from myogauge_shared.protocol.numbered import Ended, Mark
from myogauge_shared.summaries import RepetitionSummary, WindowSummary


@dataclass(frozen=True)
class Delivery:
    """A numbered message, given exactly once and in order. Acknowledge it once it is stored.

    Attributes:
        payload: The message as it travelled. ``decoding.decode_record`` reads it again.
    """

    number: int
    message: WindowSummary | RepetitionSummary | Mark | Ended
    payload: bytes


@dataclass(frozen=True, eq=False)
class Samples:
    """The signals from ADC sample ``first_index`` on. Blocks come in order, but some may be lost.

    Attributes:
        counts: A row for each EMG channel, with NaN for a missing sample. In the compact form
            they are band-passed, decimated, and already in the channel's unit.
        lead_off: A bit for each channel whose electrode was off.
        sensor_counts: A row for each sensor, with a column every ``Plan.sensor_step`` samples.
    """

    first_index: int
    counts: Floats
    lead_off: int
    sensor_counts: Floats


Event = Delivery | Samples
