"""myogauge doctor"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from rich.padding import Padding
from rich.table import Table
from rich.text import Text
from typer import Option

from myogauge._core import wording
from myogauge._core.errors import InputError

from . import options, output

if TYPE_CHECKING:
    from myogauge._core.recording import Recording
    from myogauge._wearable.device import Wearable
    from myogauge._wearable.doctor import Checkup, Finding

_NEEDS_ATTENTION = 1
_SHORTEST_S, _LONGEST_S = 3, 60
# A simulated wearable stops with its file, which must also last through the chip's test signal.
_SPARE_S = 3
_KEEP_STILL = "Checking. Keep still, with the muscles relaxed."

_CHECKS = {
    "self_test": "Self-test",
    "notice": "Notice",
    "battery": "Battery",
    "answer_time": "Answer time",
    "lost_samples": "Lost samples",
    "overruns": "Overruns",
    "sample_rate": "Sample rate",
    "test_signal": "Test signal",
}
_FAULTS = wording.FLAGS | {"missing": "samples missing", "offset": "large offset", "noise": "noisy"}


def doctor(
    serial: options.Serial = None,
    ble: options.Ble = None,
    amplifier: options.Amplifier = None,
    sim: Annotated[
        Path | None, Option(metavar="FILE", help="Play FILE into the simulated wearable.")
    ] = None,
    board: Annotated[
        Literal["pico2w-analog", "pico2w-ads1299"] | None, Option(help="The board to simulate.")
    ] = None,
    duration: Annotated[
        float, Option(metavar="SECONDS", help="How long to listen to the electrodes.")
    ] = 5,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    mains: options.UnusedMains = None,
    as_json: options.Json = False,
) -> None:
    """Check a wearable or an amplifier, and its electrodes, with the wearer at rest.

    It ends a recording that is under way. The exit status is 0 if all is well, and 1 if something
    needs attention.
    """
    from myogauge._session.amplifiers import Amplifier, examine_amplifier
    from myogauge._wearable.device import open_wearable
    from myogauge._wearable.doctor import examine

    if [serial, ble, amplifier, sim].count(None) != 3:
        raise InputError("Choose one wearable, by --serial, --ble or --sim FILE, or --amplifier.")
    if not _SHORTEST_S <= duration <= _LONGEST_S:
        raise InputError(f"--duration is {duration:g}. Give {_SHORTEST_S} to {_LONGEST_S} seconds.")
    if sim is None:
        options.only_with("--sim FILE", board=board, sheet=sheet)
    if sim is None and amplifier is None:
        options.only_with("--sim FILE or --amplifier", emg=emg, fs=fs, unit=unit)
    if amplifier is not None:
        output.tell(_KEEP_STILL)
        checkup = examine_amplifier(Amplifier(amplifier, options.names(emg), fs, unit), duration)
    else:
        with (
            open_wearable(serial, ble)
            if sim is None
            else _simulated(options.read_recording(sim, emg, fs, unit, sheet), board, duration)
        ) as wearable:
            output.tell(_KEEP_STILL)
            checkup = examine(wearable, duration, is_radio=ble is not None)
    if as_json:
        output.show_json(checkup.to_dict())
    else:
        _show(checkup)
    if checkup.problems:
        raise typer.Exit(_NEEDS_ATTENTION)


@contextmanager
def _simulated(
    recording: "Recording", board: str | None, duration_s: float
) -> Iterator["Wearable"]:
    from myogauge._wearable.device import Wearable
    from myogauge._wearable.simulator import simulate
    from myogauge_shared.settings import Settings

    needed_s = duration_s + _SPARE_S
    if recording.duration_s < needed_s:
        raise InputError(
            f"The file lasts {recording.duration_s:.1f} s, and the checks take {needed_s:g} s. "
            "Give a longer file or a shorter --duration."
        )
    with simulate(recording, Settings(), board=board) as url, Wearable.connect(url) as wearable:
        yield wearable


def _show(checkup: "Checkup") -> None:
    identity = checkup.identity
    firmware = identity.firmware_version and f", firmware {identity.firmware_version}"
    title = output.plain(identity.board + firmware)
    output.show(title, "", _checks(checkup), "")
    if checkup.electrodes:
        output.show(_electrodes(checkup), "")
    for note in checkup.notes:
        output.show(output.plain(note), "")
    if not checkup.problems:
        output.show(Text("Nothing needs attention.", "green"))
        return
    output.show(Text("What to do", "bold"))
    alike: dict[tuple[str, str], list[Finding]] = {}
    for problem in checkup.problems:
        alike.setdefault((problem.check, problem.text), []).append(problem)
    for (check, text), problems in alike.items():
        subject = ", ".join(each.channel or _CHECKS[check] for each in problems)
        remedy = Padding(output.plain(problems[0].remedy or ""), (0, 0, 0, 2), expand=False)
        output.show(output.plain(f"{subject}: {text}"), remedy)


def _checks(checkup: "Checkup") -> Table:
    table = output.table("Check", "Result", "Found")
    for finding in checkup.findings:
        found = f"{finding.channel}: {finding.text}" if finding.channel else finding.text
        table.add_row(
            _CHECKS[finding.check], _verdict("" if finding.ok else "attention"), output.plain(found)
        )
    return table


def _electrodes(checkup: "Checkup") -> Table:
    table = output.table(
        "Channel", "Result", "Noise", "Hum", "Mains", "Offset", numbers=(2, 3, 4, 5)
    )
    for electrode in checkup.electrodes:
        unit = "" if electrode.unit == "unknown" else f" {electrode.unit}"
        levels = [
            wording.UNKNOWN if level is None else f"{wording.amplitude(level)}{unit}"
            for level in (electrode.noise, electrode.hum)
        ]
        table.add_row(
            output.plain(electrode.name),
            _verdict(", ".join(_FAULTS[finding.check] for finding in electrode.findings)),
            *map(output.plain, levels),
            f"{electrode.mains_hz} Hz" if electrode.mains_hz else wording.UNKNOWN,
            wording.percent(electrode.offset_share),
        )
    return table


def _verdict(fault: str) -> Text:
    return Text(fault, "yellow") if fault else Text("ok", "green")
