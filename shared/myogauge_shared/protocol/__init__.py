"""The wire protocol between the wearable and the host, as described in docs/protocol.md.

``framing`` finds frames in a stream of bytes. ``commands`` go to the wearable. ``reports`` come
back at most once, and ``numbered`` messages come back until they are acknowledged.
``decoding`` is the host's side of those.
"""

from .framing import PROTOCOL_VERSION

__all__ = ["PROTOCOL_VERSION"]
