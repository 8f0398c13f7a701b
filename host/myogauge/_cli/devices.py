"""myogauge devices"""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from myogauge._core.errors import DeviceError

from . import options, output

if TYPE_CHECKING:
    from serial.tools.list_ports_common import ListPortInfo

_HELLO_WAIT_S = 1.5


@dataclass(frozen=True)
class _Port:
    """``board`` and ``firmware_version`` are known once a wearable has answered."""

    port: str
    description: str
    looks_like_wearable: bool
    board: str | None = None
    firmware_version: str | None = None
    problem: str | None = None


def devices(as_json: options.Json = False) -> None:
    """List serial ports, wearables on USB and Bluetooth, and amplifiers.

    It searches the local network for Lab Streaming Layer streams.
    """
    from serial.tools import list_ports

    from myogauge._session.amplifiers import find_amplifiers
    from myogauge._wearable.device import ble

    ports = [_look_at(port) for port in sorted(list_ports.comports())]
    notes = [port.problem for port in ports if port.problem]
    output.tell("Listening for Bluetooth wearables and LSL streams...")
    try:
        nearby = ble.scan()
    except DeviceError as error:
        nearby = []
        notes.append(str(error))
    amplifiers = find_amplifiers()
    if as_json:
        found = {"serial": list(map(asdict, ports)), "ble": [each._asdict() for each in nearby]}
        output.show_json({**found, "amplifiers": list(map(asdict, amplifiers)), "notes": notes})
        return
    _show_ports(ports)
    if nearby:
        table = output.table("Bluetooth name", "Signal", "Paired", numbers=[1])
        for wearable in nearby:
            paired = "yes" if wearable.is_paired else "no: plug it in and run 'myogauge pair'"
            table.add_row(output.plain(wearable.name), f"{wearable.rssi} dBm", paired)
        output.show("", table)
    if amplifiers:
        table = output.table("For --amplifier", "Description")
        for amplifier in amplifiers:
            table.add_row(output.plain(amplifier.address), output.plain(amplifier.description))
        output.show("", table)
    output.warn(notes)
    if not nearby and not any(port.looks_like_wearable for port in ports):
        output.show(
            "No wearable was found. Switch it on, or plug it in with a cable that carries data."
        )


def _look_at(port: "ListPortInfo") -> _Port:
    from myogauge._wearable.device import Wearable
    from myogauge._wearable.device.transport import USB_IDS

    # Any other port may lead to an instrument that would act on a greeting.
    if (port.vid, port.pid) not in USB_IDS:
        return _Port(port.device, port.description, False)
    try:
        with Wearable.connect(port.device, _HELLO_WAIT_S) as wearable:
            identity = wearable.identity
    except DeviceError as error:
        return _Port(port.device, port.description, True, problem=str(error))
    problem = (
        identity.problem and f"The wearable on '{port.device}' cannot record. {identity.problem}"
    )
    return _Port(
        port.device, port.description, True, identity.board, identity.firmware_version, problem
    )


def _show_ports(ports: list[_Port]) -> None:
    if not ports:
        output.show("There are no serial ports.")
        return
    table = output.table("Port", "Description", "Wearable")
    for port in ports:
        verdict = "perhaps: see the note" if port.looks_like_wearable else "no"
        if port.board:
            verdict = f"{port.board}, firmware {port.firmware_version}"
            verdict += ", faulty: see the note" if port.problem else ""
        table.add_row(*map(output.plain, (port.port, port.description, verdict)))
    output.show(table)
