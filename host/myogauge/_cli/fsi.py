"""myogauge fsi, myogauge compare"""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.folders import recordings_in

from . import options, output

if TYPE_CHECKING:
    from myogauge._methods.fsi.analysis import Fsi

Output = Annotated[str, Option("--output", metavar="NAME", help="The force or travel channel.")]
Task = Annotated[
    Literal["isometric", "repetitive"] | None,
    Option(help="A steady grip, or opening and closing. By default, as the output's unit says."),
]
Conditions = Annotated[
    str | None,
    Option(metavar="NAME,NAME...", help="Each glove trial's condition, such as on,off,on,off."),
]
Preset = Annotated[
    Literal["default", "synergies", "linear", "nonlinear", "amplitude", "paper"],
    Option(help="The model, by default 'synergies'. 'paper' has the published rate and orders."),
]


def fsi(
    file: options.File,
    channel: Output,
    task: Task = None,
    preset: Preset = "default",
    orders: Annotated[
        str | None, Option(metavar="NA,NB,NC", help="The ARMAX orders, in place of the preset's.")
    ] = None,
    span: Annotated[
        str | None, Option(metavar="START-END", help="The seconds on target. By default, found.")
    ] = None,
    fresh: options.Fresh = None,
    save_fresh: Annotated[
        Path | None, Option(metavar="FILE", help="Keep this trial's fresh model for --fresh.")
    ] = None,
    recursive: Annotated[
        bool, Option("--recursive", help="Follow each muscle's transfer function too.")
    ] = False,
    csv: options.Csv = None,
    force: options.Force = False,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Track a grip's or a glove's fatigue with the Freshness Similarity Index."""
    from myogauge._methods.fsi import analysis
    from myogauge._methods.fsi.files import load_fresh_model, save_fresh_model

    options.check_apart(save_fresh, csv)
    for path in (save_fresh, csv):
        options.check_output(path, force, [file, fresh])
    result = analysis.fsi(
        options.read_recording(file, emg, fs, unit, sheet),
        channel,
        task,
        preset=preset,
        orders=_orders(orders),
        span_s=options.two_numbers(span, "--span", "seconds, such as 5-65") if span else None,
        mains_hz=options.mains_hz(mains),
        fresh=load_fresh_model(fresh) if fresh else None,
        recursive=recursive,
    )
    output.warn(result.warnings)
    if as_json:
        output.show_json(result.to_dict())
    else:
        _show(result)
    options.save_csv(result, csv, force)
    if save_fresh:
        save_fresh_model(result.fresh, save_fresh, force)
        output.tell(f"Saved in {save_fresh}. Use it with: --fresh {save_fresh}")


def compare(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Trials, or a folder for each condition.")
    ],
    channel: Output,
    conditions: Conditions = None,
    task: Task = None,
    preset: Preset = "default",
    fresh: options.Fresh = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Set glove trials side by side, and test whether FSI rises at different rates."""
    from myogauge._methods.fsi import analysis, comparison, sentences
    from myogauge._methods.fsi.files import load_fresh_model

    has_conditions = conditions or any(path.is_dir() for path in files)
    files, labels = with_conditions(files, conditions)
    choices: dict[str, Any] = {"preset": preset, "mains_hz": options.mains_hz(mains)}
    choices["fresh"] = load_fresh_model(fresh) if fresh else None
    grouped: dict[str, list[Fsi]] = {}
    trials = []
    for path, label in zip(files, labels, strict=True):
        recording = options.read_recording(path, emg, fs, unit, sheet)
        try:
            result = analysis.fsi(recording, channel, task, **choices)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        output.warn(f"{path.name}: {warning}" for warning in result.warnings)
        grouped.setdefault(label, []).append(result)
        trials.append((path, label, result))
    differences = comparison.compare(grouped)
    if as_json:
        listed = [{"file": str(p), "condition": c, **r.to_dict()} for p, c, r in trials]
        output.show_json({"trials": listed, "differences": list(map(asdict, differences))})
        return
    headers = ("Trial", "Condition", "Verdict", "FSI at\nstart", "FSI a minute\n(95 % interval)")
    table = output.table(*headers, numbers=(3, 4))
    for path, label, result in trials:
        assert result.trend
        named = map(output.plain, (path.name, label if has_conditions else ""))
        slope = sentences.per_minute(result.trend.slope, result.trend.ci95)
        table.add_row(*named, result.verdict, wording.number(result.start_fsi, 2), slope)
    output.show(table, "")
    output.show(*(output.plain(sentences.difference(each)) for each in differences))
    if not all(each.between_trials for each in differences):
        output.show(sentences.ONE_TRIAL_EACH)


def with_conditions(paths: list[Path], conditions: str | None) -> tuple[list[Path], list[str]]:
    """Every trial, and its condition: as listed, or else the file or folder that was given."""
    groups = [recordings_in([path]) for path in paths]
    labels = options.names(conditions) or [str(path) for path in paths]
    if len(labels) == len(groups):
        labels = [label for label, group in zip(labels, groups, strict=True) for _ in group]
    files = [file for group in groups for file in group]
    if len(labels) != len(files):
        raise InputError(
            f"There are {len(labels)} conditions for {len(files)} files. Give one each."
        )
    return files, labels


def _show(result: "Fsi") -> None:
    from myogauge._methods.fsi.sentences import CHANGES, changes, finding

    moved = ["Transfer change"] if result.transfer_changes else []
    headers = [header.replace(" ", "\n") for header in ("Muscle", "FSI's rise", *CHANGES, *moved)]
    table = output.table(*headers, numbers=range(1, len(headers)))
    for name, muscle in result.muscles.items():
        table.add_row(
            output.plain(name),
            wording.number(muscle.fsi_rise, 2),
            *(size + ("*" if p < 0.05 else " ") for size, p in changes(muscle)),
            *([f"{result.transfer_changes[name][-1]:.2f}"] if result.transfer_changes else []),
        )
    every = max(len(result.windows) // 8, 1)
    course = (f"{w.t_s:.0f} s: {wording.number(w.fsi, 2)}" for w in result.windows[::-every][::-1])
    output.show(*map(output.plain, finding(result)))
    if result.muscles:
        output.show("", table, "* p < 0.05, one-sided: for a rise of energy, or else for a fall.")
    output.show(
        f"\nFSI, from 0 when fresh to 1. {', '.join(course)}.",
        "The task was taken as {}, from {:.1f} to {:.1f} s.".format(
            result.fresh.recipe.task, *result.span_s
        ),
    )


def _orders(listed: str | None) -> tuple[int, int, int] | None:
    if listed is None:
        return None
    try:
        na, nb, nc = map(int, listed.split(","))
    except ValueError:
        raise InputError(
            f"--orders is '{listed}'. Give three whole numbers, as in 2,4,1."
        ) from None
    return na, nb, nc
