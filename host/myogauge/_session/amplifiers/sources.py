"""An amplifier's address: what it means, and which ones can be had."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Literal

from myogauge._core.errors import InputError
from myogauge._io.readers.options import Options
from myogauge._wearable.device.transport import USB_IDS

from .brainflow import BrainFlowStream
from .device import LiveAmplifier
from .lsl import LslStream
from .lsl_inlet import signal_streams
from .stream import Stream
from .text import TextStream


@dataclass(frozen=True)
class Amplifier:
    """An amplifier of your own, for ``record``. The computer runs the wearable's analysis.

    Attributes:
        address: "text:PORT" for a board that prints a sample a line, with "@BAUD" unless that is
            115200; "lsl:NAME" for a Lab Streaming Layer stream; or "brainflow:BOARD", with
            "@PORT" for a board on a serial port.
        emg: The names of the channels to use. By default, all that look like EMG.
        fs_hz: The sample rate in Hz, in place of the one that is stated or measured. The time
            stamps in lines of text overrule it.
        unit: "uV", "mV", "V" or "counts", if the amplifier does not say.
        force: The channel that holds a force, or the name of an LSL stream that does.
        markers: The name of an LSL stream of markers.

    Example:
        >>> amplifier = myogauge.Amplifier("text:COM5@230400", unit="counts")
    """

    address: str
    emg: list[str] | None = None
    fs_hz: float | None = None
    unit: Literal["uV", "mV", "V", "counts"] | None = None
    force: str | None = None
    markers: str | None = None


@dataclass(frozen=True)
class FoundAmplifier:
    address: str
    description: str


def find_amplifiers() -> list[FoundAmplifier]:
    """What could be recorded from. No port is opened. The search for LSL streams takes a second."""
    from serial.tools.list_ports import comports

    found = [
        FoundAmplifier(f"text:{port.device}", f"{port.description}, if it prints samples")
        for port in sorted(comports())
        if port.vid is not None and (port.vid, port.pid) not in USB_IDS
    ]
    with suppress(InputError):  # Without pylsl, there are none.
        found += [FoundAmplifier(f"lsl:{name}", about) for name, about in signal_streams()]
    if find_spec("brainflow"):
        found.append(FoundAmplifier("brainflow:synthetic", "Made-up signals, with no hardware"))
    return found


@contextmanager
def open_amplifier(source: Amplifier) -> Iterator[LiveAmplifier]:
    options = Options.checked(source.emg, source.fs_hz, source.unit, source.force)
    with closing(_stream_of(source, options)) as stream:
        yield LiveAmplifier(source.address, stream, options)


def _stream_of(source: Amplifier, options: Options) -> Stream:
    scheme, _, name = str(source.address).partition(":")
    if not name or scheme not in ("text", "lsl", "brainflow"):
        raise InputError(
            f"The amplifier is {source.address!r}. Give text:PORT, lsl:NAME or brainflow:BOARD. "
            "'myogauge devices' lists those that it finds."
        )
    if scheme == "lsl":
        return LslStream(name, options.fs_hz, options.force, source.markers)
    if source.markers is not None:
        raise InputError("--markers names an LSL stream, so it needs lsl:NAME. Leave it out.")
    return (TextStream if scheme == "text" else BrainFlowStream)(name, options.fs_hz)
