"""Joins the simulated Bluetooth stack to the host's virtual radio.

Each message on /dev/radio is a line of JSON: a list of a verb and its arguments, bytes in hex.
"""

import json
import os
import sys
import time

from . import ble_stack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from io import RawIOBase
    from typing import Any

_READ_BYTES = 4096
# An idle link saves up no more than this much of its throttled rate.
_BURST_S = 0.05


class _RadioBridge:
    def __init__(self, port: "RawIOBase") -> None:
        self._port = port
        self._stack = ble_stack.BLE()
        self._buffer = bytearray(_READ_BYTES)
        self._heard = self._unsent = b""
        self._bytes_per_s: float | None = None
        self._busy_until_s = 0.0

    def poll(self) -> bool:
        count = self._port.readinto(self._buffer)
        if count:
            lines = (self._heard + self._buffer[:count]).split(b"\n")
            self._heard = lines.pop()
            for line in lines:
                self._obey(*json.loads(line))
        if not self._unsent and (self._stack.announcements or self._stack.queue):
            self._unsent = "".join([json.dumps(m) + "\n" for m in self._due_messages()]).encode()
        sent = (self._port.write(self._unsent) or 0) if self._unsent else 0
        self._unsent = self._unsent[sent:]
        return bool(count or sent)

    def _obey(self, verb: str, *arguments: "Any") -> None:
        if verb == "throttle":
            self._bytes_per_s = arguments[0]
        elif verb == "writes":
            self._stack.central_writes(arguments[0], bytes.fromhex(arguments[1]))
        else:
            getattr(self._stack, "central_" + verb)(*arguments)

    def _due_messages(self) -> "list[list[Any]]":
        messages, self._stack.announcements = self._stack.announcements, []
        now_s = time.time_ns() / 1e9
        while self._stack.queue and self._busy_until_s <= now_s:
            handle, value = self._stack.queue.pop(0)
            messages.append(["notify", handle, value.hex()])
            if self._bytes_per_s:
                start_s = max(self._busy_until_s, now_s - _BURST_S)
                self._busy_until_s = start_s + len(value) / self._bytes_per_s
        return messages


_bridges: list[_RadioBridge] = []


def install() -> None:
    """Give this MicroPython a Pico 2 W's ``bluetooth``, ``cryptolib`` and ``os.urandom``."""
    sys.modules["bluetooth"] = ble_stack
    try:
        __import__("cryptolib")
    except ImportError:
        from . import cryptolib

        sys.modules["cryptolib"] = cryptolib
    if not hasattr(os, "urandom"):
        setattr(os, "urandom", _urandom)  # noqa: B010


def poll() -> bool:
    """Carry what is due in both directions. False if there was nothing."""
    if not _bridges:
        _bridges.append(_RadioBridge(open("/dev/radio", "r+b", 0)))  # noqa: SIM115
    return _bridges[0].poll()


def _urandom(count: int) -> bytes:
    with open("/dev/urandom", "rb") as source:
        return source.read(count)
