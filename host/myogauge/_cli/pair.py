"""myogauge pair: let this computer, and no other, use a wearable over Bluetooth."""

from . import options, output


def pair(serial: options.Serial = None) -> None:
    """Pair a wearable for Bluetooth, over its USB cable.

    Take the electrodes off first. Any computer that was paired with it before no longer is.
    """
    from myogauge._wearable.device import keys, open_wearable

    with open_wearable(serial=serial or "auto") as wearable:
        name = keys.pair(wearable.request, keys.KeyStore())
    output.show(f"Paired with {name}. Unplug it, then record with: myogauge record --ble")
