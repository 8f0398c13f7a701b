"""Links that misbehave on purpose, and a whole recording in one call."""

import socket
from urllib.parse import urlsplit

from myogauge import DeviceError
from myogauge._wearable.device import Delivery, Samples


class Wire:
    """A transport to the simulator that passes each direction through a function."""

    name = "test wire"

    def __init__(self, url, incoming=bytes, outgoing=bytes):
        address = urlsplit(url)
        self._socket = socket.create_connection((address.hostname, address.port))
        self._socket.settimeout(0.005)
        self._incoming, self._outgoing = incoming, outgoing

    def read(self):
        try:
            received = self._socket.recv(1 << 16)
        except TimeoutError:
            return self._incoming(b"")
        except OSError:
            received = b""
        if not received:
            raise DeviceError("hung up")
        return self._incoming(received)

    def write(self, data):
        try:
            self._socket.sendall(self._outgoing(data))
        except OSError as error:
            raise DeviceError("hung up") from error

    def close(self):
        self._socket.close()


def collect(wearable, between_polls=lambda: None):
    """The deliveries and the raw blocks up to the end, each acknowledged at once."""
    events = []
    while not wearable.ended:
        for event in wearable.poll():
            events.append(event)
            if isinstance(event, Delivery):
                wearable.acknowledge(event.number)
        between_polls()
    return [[e for e in events if isinstance(e, kind)] for kind in (Delivery, Samples)]
