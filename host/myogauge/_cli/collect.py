"""myogauge collect"""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from myogauge._core import wording
from myogauge._core.errors import DeviceError, InputError, OutputError

from . import options, output

if TYPE_CHECKING:
    from myogauge._wearable.stored_sets import Collected

_NO_CALENDAR = "The wearable has no calendar, so each log's date is that of its collection."


def collect(
    serial: options.Serial = None,
    ble: options.Ble = None,
    out: Annotated[
        Path, Option(metavar="FOLDER", help="Where to put the logs. By default, here.")
    ] = Path(),
    keep: Annotated[bool, Option("--keep", help="Leave the sets on the wearable too.")] = False,
    erase_damaged: Annotated[
        bool, Option("--erase-damaged", help="Erase damaged sets too, after copying them.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Fetch the sets that were recorded with the wearable's button.

    Each becomes a log, and is erased from the wearable once that log is safely on disk.
    """
    from myogauge._wearable.device import open_wearable
    from myogauge._wearable.stored_sets import collect_sets

    if keep and erase_damaged:
        raise InputError("--keep erases nothing, so it cannot go with --erase-damaged. Give one.")
    sets = []
    with open_wearable(serial, ble) as wearable:
        notices = list(wearable.identity.notices)
        if problem := wearable.identity.problem:
            notices.append(f"The wearable cannot record. {problem}")
        output.warn(notices)
        try:
            for collected in collect_sets(wearable.request, out, keep, erase_damaged):
                sets.append(collected)
                if not as_json:
                    output.console().print(output.plain(_describe(collected)), soft_wrap=True)
                output.warn(f"Set {collected.number}: {text}" for text in collected.warnings)
        except (DeviceError, OutputError) as error:
            raise type(error)(f"{error} No set is lost: collect again to carry on.") from error
    if as_json:
        listed = [{**asdict(s), "log": s.log and str(s.log)} for s in sets]
        output.show_json({"sets": listed, "warnings": notices})
    elif not sets:
        output.show("The wearable holds no sets.")
    if any(collected.log for collected in sets):
        output.warn([_NO_CALENDAR])
    _refuse_to_call_it_done(sets)


def _describe(collected: "Collected") -> str:
    fate = "Erased from the wearable." if collected.erased else "Still on the wearable."
    if collected.log is None:
        return f"Set {collected.number}: no log. {fate}"
    return (
        f"Set {collected.number}: {collected.duration_s:.0f} s, "
        f"{wording.count(collected.repetitions, 'repetition')}, "
        f"{'already' if collected.was_known else 'saved'} in {collected.log}. {fate}"
    )


def _refuse_to_call_it_done(sets: "list[Collected]") -> None:
    """A script should learn from the exit status that something was left behind."""
    remedies = {
        "damaged": "is damaged. To give up the rest of it, collect again with --erase-damaged.",
        "newer": "has a newer format. Upgrade Myogauge.",
    }
    left = [s for s in sets if s.condition in remedies and not s.erased]
    if left:
        raise DeviceError(" ".join(f"Set {s.number} {remedies[s.condition]}" for s in left))
