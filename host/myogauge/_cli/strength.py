"""myogauge strength"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.folders import recordings_in

from . import options, output


def strength(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="One or two holds of a fresh muscle.")
    ],
    load: Annotated[
        list[float], Option(metavar="FORCE", help="The load of each hold, in any one unit.")
    ],
    model: Annotated[
        str, Option(metavar="NAME|FILE", help="A model of holds, which says how they drift.")
    ] = "biceps-hold",
    curve: Annotated[
        str, Option(metavar="NAME", help="rohmert, monod-scherrer, general, elbow, knee, ...")
    ] = "general",
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Estimate maximal strength without a maximal effort."""
    from myogauge._methods.forecasting.strength import estimate_strength
    from myogauge._methods.forecasting.trials import Trial

    files = recordings_in(files)
    if len(load) != len(files):
        raise InputError(f"There are {len(load)} loads for {len(files)} files. Give one for each.")
    settings = options.choices(None, None, mains, model).settings()
    trials = [
        Trial(options.read_with_notes(path, emg, fs, unit, sheet), path.name, load=amount)
        for path, amount in zip(files, load, strict=True)
    ]
    found = estimate_strength(trials, settings, curve)
    output.warn(found.warnings)
    if as_json:
        output.show_json(asdict(found))
        return
    mvc, low, high = map(wording.amplitude, (found.mvc, found.low, found.high))
    checked = (
        f"On holds that the model had not seen, it did in {wording.percent(found.coverage)}."
        if found.coverage is not None
        else "That has not been measured."
    )
    output.show(
        f"The maximal force is about {mvc} ({low} to {high}), in the unit of the load.",
        f"The range should hold the truth 4 times in 5. {checked}",
        "That assumes that the person tires exactly as the published curve says. People differ "
        "from it, and the method has never been compared with a measured maximum.",
    )
