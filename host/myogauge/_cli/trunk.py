"""myogauge trunk calibrate, predict and geometry"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Context, Option, Typer, echo

from myogauge._core.errors import InputError
from myogauge._core.folders import recordings_in

from . import options, output, trunk_summary
from .parsing import Command
from .trunk_inputs import (
    Align,
    Disc,
    DiscDepth,
    Facing,
    LowerMass,
    Map,
    Moments,
    Plate,
    name_map,
    read_trials,
    stance_of,
)

app = Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def _before_any_command(context: Context) -> None:
    """From trunk EMG to the load on the spine."""
    if context.invoked_subcommand is None:
        echo(context.get_help())


@app.command(cls=Command)
def calibrate(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Tasks with known moments.")],
    out: Annotated[Path, Option(metavar="MODEL", help="The model to write, such as back.json.")],
    mve: Annotated[
        list[Path] | None, Option(metavar="FILE...", help="The maximal exertions.")
    ] = None,
    envelopes: Annotated[
        bool, Option("--envelopes", help="The EMG is a normalised envelope already.")
    ] = False,
    model: Annotated[
        Literal["I", "II", "III"], Option(help="Free, principal components, or five groups.")
    ] = "III",
    axes: Annotated[
        str | None, Option(metavar="xyz", help="The moments to fit. By default, all there are.")
    ] = None,
    order: Annotated[int, Option(metavar="1|2", help="Of the lag from EMG to stress.")] = 2,
    delay: Annotated[
        float | None, Option(metavar="SECONDS", help="By default the best of 0 to 0.03.")
    ] = None,
    non_negative: Annotated[bool, Option("--non-negative", help="Let no muscle push.")] = False,
    compare: Annotated[bool, Option("--compare", help="Judge all three models too.")] = False,
    geometry: Annotated[
        Path | None, Option(metavar="CSV", help="Your own table; see 'trunk geometry'.")
    ] = None,
    mapping: Map = None,
    moments: Moments = None,
    align: Align = "stamps",
    disc: Disc = None,
    disc_depth: DiscDepth = None,
    lower_mass: LowerMass = None,
    plate: Plate = None,
    facing: Facing = "+y",
    csv: options.Csv = None,
    force: options.Force = False,
    mains: options.UnusedMains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Fit a person's trunk model to tasks with known moments."""
    from myogauge._methods.trunk.calibration import calibrate_trunk
    from myogauge._methods.trunk.geometry import load_geometry
    from myogauge._methods.trunk.model import save_trunk_model

    if bool(mve) == envelopes:
        raise InputError("Give either --mve with the maximal exertions, or --envelopes.")
    files, mve, moments = (recordings_in(each, csv) for each in (files, mve, moments))
    options.check_apart(out, csv)
    for path in (out, csv):
        options.check_output(path, force, [*files, *mve, *moments, geometry])
    stance = stance_of(disc, disc_depth, lower_mass, plate, facing)
    fitted = calibrate_trunk(
        read_trials(files, moments, align, stance, emg, fs, unit, sheet),
        [options.read_recording(path, emg, fs, unit, sheet) for path in mve] if mve else None,
        model,
        axes=axes,
        order=order,
        delay_s=delay,
        non_negative=non_negative,
        mapping=name_map(mapping),
        geometry=load_geometry(geometry) if geometry else None,
        compare=compare,
    )
    save_trunk_model(fitted, out, force)
    trunk_summary.show_calibration(fitted, as_json)
    output.tell(f"Saved in {out}")
    options.save_csv(fitted, csv, force)


@app.command(cls=Command)
def predict(
    file: options.File,
    model: Annotated[Path, Option(metavar="FILE", help="From 'trunk calibrate'.")],
    upper_mass: options.UpperMass = 0.0,
    csv: options.Csv = None,
    force: options.Force = False,
    mapping: Map = None,
    moments: Moments = None,
    align: Align = "stamps",
    disc: Disc = None,
    disc_depth: DiscDepth = None,
    lower_mass: LowerMass = None,
    plate: Plate = None,
    facing: Facing = "+y",
    mains: options.UnusedMains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Find the moments, muscle forces and disc load of a task."""
    from myogauge._methods.trunk.model import load_trunk_model
    from myogauge._methods.trunk.prediction import predict_trunk

    options.check_output(csv, force, [file, model, *(moments or ())])
    fitted, stance = load_trunk_model(model), stance_of(disc, disc_depth, lower_mass, plate, facing)
    (trial,) = read_trials([file], moments, align, stance, emg, fs, unit, sheet)
    load = predict_trunk(fitted, trial, name_map(mapping), upper_mass)
    trunk_summary.show_load(load, as_json)
    options.save_csv(load, csv, force)


@app.command()
def geometry() -> None:
    """Print the table of muscles, to save and change for --geometry."""
    from myogauge._methods.trunk.geometry import BUNDLED

    output.console().file.write(BUNDLED.read_text(encoding="utf-8"))
