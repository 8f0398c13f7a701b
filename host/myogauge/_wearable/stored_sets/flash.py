"""The wearable's flash, as its commands show it."""

import base64
import json
from collections.abc import Callable
from dataclasses import dataclass

from myogauge._core.errors import DeviceError
from myogauge_shared.protocol import stored

# Several times the flash of any supported board.
_MAX_SET_BYTES = 16 << 20

Request = Callable[[int, bytes], str]


@dataclass(frozen=True)
class Listing:
    """``is_finished`` is False for a set whose saving was cut short."""

    number: int
    size: int
    is_finished: bool


class Flash:
    """``request`` sends a command and waits for its reply, whose frame has passed a CRC-32."""

    def __init__(self, request: Request) -> None:
        self._request = request

    def list_sets(self) -> list[Listing]:
        sets: list[Listing] = []
        while page := self._list_after(sets[-1].number if sets else 0):
            sets += page
        return sets

    def fetch(self, listing: Listing) -> bytes:
        """The whole file, with zeros wherever the flash could not be read."""
        chunks = []
        for offset in range(0, listing.size, stored.MAX_READ_BYTES):
            count = min(stored.MAX_READ_BYTES, listing.size - offset)
            text = self._ask(stored.READ_SET, listing.number, offset, count)
            try:
                chunk = base64.b64decode(text, validate=True) or bytes(count)
            except ValueError as error:
                raise _nonsense(error) from error
            if len(chunk) != count:
                raise _nonsense(f"{len(chunk)} bytes in place of {count}")
            chunks.append(chunk)
        return b"".join(chunks)

    def erase(self, listing: Listing) -> None:
        self._ask(stored.ERASE_SET, listing.number, listing.size)

    def _list_after(self, after: int) -> list[Listing]:
        text = self._ask(stored.LIST_SETS, after)
        try:
            page = [Listing(int(n), int(size), bool(end)) for n, size, end, *_ in json.loads(text)]
        except (ValueError, TypeError) as error:
            raise _nonsense(error) from error
        for listing in page:
            if listing.number <= after or not 0 <= listing.size <= _MAX_SET_BYTES:
                raise _nonsense(f"set {listing.number} of {listing.size} bytes")
        return page

    def _ask(self, kind: int, *numbers: int) -> str:
        return self._request(kind, stored.encode_numbers(*numbers))


def _nonsense(detail: object) -> DeviceError:
    return DeviceError(
        f"The wearable's answer about its sets makes no sense ({detail}). "
        "Install the firmware that comes with this Myogauge."
    )
