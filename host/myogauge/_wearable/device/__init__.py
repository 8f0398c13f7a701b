"""The host's end of the link to a wearable, real or simulated."""

from .events import Delivery, Event, Samples
from .opening import open_wearable
from .transport import SerialTransport, Transport
from .wearable import Wearable

__all__ = [
    "Delivery",
    "Event",
    "Samples",
    "SerialTransport",
    "Transport",
    "Wearable",
    "open_wearable",
]
