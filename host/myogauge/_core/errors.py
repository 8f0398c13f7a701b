"""The errors that Myogauge raises on purpose. Each message names a cause and a remedy."""

from collections.abc import Sequence

from myogauge_shared.errors import InputError as InputError
from myogauge_shared.errors import MyogaugeError as MyogaugeError


class OutputError(MyogaugeError):
    """A file cannot be written: it exists already, its folder does not, or the disk is full.

    Example:
        >>> try:
        ...     myogauge.export("set.csv", "hold.csv", "csv")
        ... except myogauge.OutputError as error:
        ...     print(error)
        'hold.csv' exists already. Choose another name, or add `overwrite=True` to replace it.
    """


class DeviceError(MyogaugeError):
    """The wearable or the amplifier cannot be reached, or refused a command.

    Example:
        >>> try:
        ...     myogauge.record(myogauge.Usb("no-such-port"))
        ... except myogauge.DeviceError:
        ...     print("Plug the wearable in.")
        Plug the wearable in.
    """


def refusal_of(error: OSError) -> str:
    """A message for what the system refused, where no caller knew more."""
    what = f"'{error.filename}' cannot be used" if error.filename else "The system refused"
    return f"{what}: {error.strerror or error}. Check the name, its permissions and the disk."


def listed(names: Sequence[str], most: int = 4) -> str:
    """Names for a message: the first few, and how many more there are."""
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"
