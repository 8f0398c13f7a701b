"""myogauge correct"""

from typing import Annotated

from typer import Option

from myogauge._core.corrections import Correction
from myogauge._core.errors import InputError

from . import options, output

_SPAN = "seconds, such as 12.5-15"


def correct(
    file: options.File,
    add_rep: Annotated[
        list[str] | None, Option(metavar="FROM-TO", help="Add a repetition. Repeatable.")
    ] = None,
    remove_rep: Annotated[
        list[float] | None,
        Option(metavar="SECONDS", help="Remove the repetition under way then. Repeatable."),
    ] = None,
    trim: Annotated[str | None, Option(metavar="FROM-TO", help="Keep only these seconds.")] = None,
    leave_out: Annotated[
        list[str] | None, Option(metavar="NAME", help="Leave out a channel. Repeatable.")
    ] = None,
    failure: Annotated[
        bool, Option("--failure", help="Note that the set reached failure.")
    ] = False,
    effort: Annotated[
        float | None, Option(metavar="0-10", help="Note how hard the set felt, on Borg's scale.")
    ] = None,
    at: Annotated[
        float | None,
        Option(metavar="SECONDS", help="A moment of the set to note. By default, the last set."),
    ] = None,
    undo: Annotated[
        int | None, Option(metavar="NUMBER", help="Take back the correction with this number.")
    ] = None,
    task: options.Task = None,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Correct a count, trim a recording, or note failure and effort.

    Corrections are stored beside the file, which is not changed. Analyses, reports, exports and
    fits then follow them.
    """
    from myogauge._session import corrections as correcting
    from myogauge._session.offline.analysis import analyze_recording

    from . import summary

    if at is not None and not failure and effort is None:
        raise InputError("--at says which set to note. Add --failure or --effort.")
    made = [Correction("leave_out", channel=name) for name in leave_out or ()]
    if trim is not None:
        made.append(Correction("trim", *options.two_numbers(trim, "--trim", _SPAN)))
    made += [Correction("remove_rep", t_s) for t_s in remove_rep or ()]
    made += [
        Correction("add_rep", *options.two_numbers(span, "--add-rep", _SPAN))
        for span in add_rep or ()
    ]
    if failure:
        made.append(Correction("failure", at))
    if effort is not None:
        made.append(Correction("effort", at, rpe=effort))
    if made and undo is not None:
        raise InputError("--undo stands alone. Undo first, and then correct again.")
    choices = options.choices(task, band, mains)
    if made:
        analysis = correcting.correct(
            file, made, choices, emg=options.names(emg), fs_hz=fs, unit=unit, sheet=sheet
        )
    else:
        if undo is not None:
            output.tell(f"Undone: {correcting.undo_correction(file, undo)}")
        analysis = analyze_recording(options.read_recording(file, emg, fs, unit, sheet), choices)
    summary.show(analysis, as_json)
