"""Reaching a real wearable by cable or by radio."""

from myogauge._core.errors import InputError

from .wearable import Wearable

FIND_IT = "auto"
# Someone who walks off to exercise may be out of range for a whole workout.
RADIO_PATIENCE_S = 60 * 60


def open_wearable(serial: str | None = None, ble: str | None = None) -> Wearable:
    """Each is a name, or ``FIND_IT``. With neither, the wearable is looked for on USB."""
    if ble is None:
        return Wearable.connect(None if serial == FIND_IT else serial)
    if serial is not None:
        raise InputError("Give --serial or --ble, not both.")
    from .ble import BleTransport

    first = BleTransport(None if ble == FIND_IT else ble)
    return Wearable(first, reopen=lambda: BleTransport(first.name), patience_s=RADIO_PATIENCE_S)
