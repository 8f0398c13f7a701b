"""myogauge calibrate, myogauge reference"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rich.console import RenderableType
from typer import Argument, Context, Exit, Option

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.folders import recordings_in
from myogauge_shared.settings import Settings

from . import options, output
from .parsing import WORDS, Word

if TYPE_CHECKING:
    from myogauge._core.recording import Recording
    from myogauge_shared.forecasts import Profile

_LADDER = "Hold about 20, 33, 50, 66 and 85 % for 8 s each, with rests, then your maximum"


def calibrate(
    context: Context,
    files: Annotated[
        list[Path] | None,
        Argument(metavar="[FILE...]", help="Short holds of a fresh muscle at several forces."),
    ] = None,
    person: Annotated[
        str | None, Option(metavar="NAME", help="Save the profile under this name.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Or save it in this file.")] = None,
    maximal: Annotated[
        list[Path] | None, Option(metavar="FILE...", help="Maximal efforts.")
    ] = None,
    mvc: Annotated[
        float | None, Option(metavar="FORCE", help="The maximal force, if it is known.")
    ] = None,
    exhaustion: Annotated[
        list[Path] | None, Option(metavar="FILE...", help="Holds to exhaustion.")
    ] = None,
    load: Annotated[
        list[str] | None,
        Option(
            metavar="FORCE|PERCENT%",
            help="With no force sensor: one for each FILE, then one for each --exhaustion.",
        ),
    ] = None,
    joint: Annotated[
        str, Option(metavar="NAME", help="grip, elbow, trunk, knee, shoulder or ankle.")
    ] = "general",
    serial: options.Serial = None,
    ble: options.Ble = None,
    force_channel: options.ForceChannel = None,
    force: options.Force = False,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Make a person's profile, so that a change of force is not read as fatigue.

    With --serial or --ble the holds are recorded now, and kept in a log beside the profile.
    """
    from myogauge._methods.forecasting import calibration
    from myogauge._methods.forecasting.files import profile_path, save_fitted
    from myogauge._methods.forecasting.trials import Trial

    path = out or (profile_path(person, make_folder=True) if person else None)
    if path is None:
        raise InputError("Say where the profile goes: --person NAME, or --out FILE.")
    given = [files or [], maximal or [], exhaustion or []]
    options.check_output(path, force, [file for paths in given for file in recordings_in(paths)])
    settings = options.choices("hold", band, mains).settings()

    @cache
    def read(file: Path) -> "Recording":
        return options.read_with_notes(file, emg, fs, unit, sheet, force_channel)

    _reclaim_ladder(context.meta[WORDS], given, read, settings, bool(serial or ble))
    files, maximal, exhaustion = map(recordings_in, given)
    if serial or ble:
        files.append(_record(serial, ble, path.with_suffix(".myolog"), settings, emg, force))
        maximal = maximal or ([] if mvc else files[-1:])
    shares = [options.load_of(each).share_of(mvc) for each in load or ()]
    if shares and len(shares) != len(files) + len(exhaustion):
        raise InputError(
            f"There are {len(shares)} loads for {len(files) + len(exhaustion)} files. "
            "Give one --load for each, in order."
        )

    def trials(paths: Sequence[Path], loads: Sequence[float | None] = ()) -> list[Trial]:
        return [
            Trial(read(p), p.name, load=share)
            for p, share in zip(paths, loads or [None] * len(paths), strict=True)
        ]

    groups = (trials(files, shares[: len(files)]), trials(maximal))
    spent = trials(exhaustion, shares[len(files) :])
    name = person or path.stem
    profile = calibration.calibrate(name, *groups, spent, settings, mvc=mvc, joint=joint)
    save_fitted(profile, path, force)
    output.warn(profile.about["warnings"])
    if as_json:
        output.show_json({**profile.about, "parameters": profile.to_dict()})
    else:
        output.show(*_described(profile))
    output.tell(f"Saved in {path}. Use it with: --profile {out or person}")


def reference(
    file: Annotated[
        Path, Argument(metavar="FILE", help="Five seconds of a steady hold, with a fresh muscle.")
    ],
    profile: Annotated[str, Option(metavar="PERSON|FILE", help="The calibration to check.")],
    load: options.Load = None,
    force_channel: options.ForceChannel = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Check that the electrodes have not moved since a calibration. Exits with 1 if they have."""
    from myogauge._methods.forecasting.calibration import check_electrodes

    settings = options.choices(None, None, mains, None, profile, load).settings()
    found = check_electrodes(
        options.read_with_notes(file, emg, fs, unit, sheet, force_channel), settings
    )
    if as_json:
        muscles = {name: {**vars(r), "has_moved": r.has_moved} for name, r in found.items()}
        output.show_json({"muscles": muscles})
    for name, result in () if as_json else found.items():
        verdict = (
            "The electrodes have moved, or the muscle is not fresh. Rest, or calibrate again."
            if result.has_moved
            else "The profile still holds."
        )
        ratios = f"EA is {result.ea_ratio:.0%} and MF {result.mf_ratio:.0%} of what is expected"
        output.show(output.plain(f"{name}: {ratios}. {verdict}"))
    raise Exit(any(result.has_moved for result in found.values()))


def _reclaim_ladder(
    words: list[Word],
    given: list[list[Path]],
    read: Callable[[Path], "Recording"],
    settings: Settings,
    records_ladder: bool,
) -> None:
    """Scripts say ``--exhaustion spent.csv ladder.csv``. Such files move to ``given[0]``."""
    from myogauge._methods.forecasting import roles
    from myogauge._methods.forecasting.trials import Measured, Trial, measure

    ladder, maximal, exhaustion = given

    def measured(paths: list[Path]) -> list[Measured]:
        return [measure(Trial(read(p), p.name), "hold", settings) for p in recordings_in(paths)]

    for option, files in (("--exhaustion", exhaustion), ("--maximal", maximal)):
        trailing = [Path(w.text) for w in words if w.trails == option and not Path(w.text).is_dir()]
        if not trailing:
            continue
        stated, doubtful = measured(files[:1]), measured(trailing)
        if files is maximal:
            are_steps = roles.steps_among_maxima(stated, doubtful, bool(ladder) or records_ladder)
        else:
            are_steps = [roles.is_step_among_exhaustion(stated[0], each) for each in doubtful]
        for step in compress(trailing, are_steps):
            files.remove(step)
            ladder.append(step)
            output.warn(
                [
                    f"{step.name} follows {option}, but its holds are those of a ladder, so it was "
                    f"used as one. If that is wrong, write '{option} {step.name}'."
                ]
            )
    # Each --load goes with the file that was typed in its place.
    typed = [Path(word.text) for word in words]
    if any(word.trails for word in words):
        ladder.sort(key=typed.index)


def _record(
    serial: str | None, ble: str | None, log: Path, settings: Settings, emg: str | None, force: bool
) -> Path:
    from .session import record_in_terminal, wearable_source

    source = wearable_source(serial, ble)
    record_in_terminal(_LADDER, source, log, settings, overwrite=force, channels=options.names(emg))
    return log


def _described(profile: "Profile") -> Iterator[RenderableType]:
    from myogauge._methods.forecasting import trust

    if profile.mvc:
        unit = "" if profile.force_unit in (None, "unknown") else f" {profile.force_unit}"
        yield output.plain(f"100 % is {abs(profile.mvc):.4g}{unit}.")
    for name, muscle in profile.muscles.items():
        about = profile.about["muscles"][name]
        yield "\n" + output.plain(name)
        if muscle.force_range:
            low, high = map(wording.percent, muscle.force_range)
            yield f"  {wording.count(len(about['plateaus']), 'steady hold')}, from {low} to {high}."
            for key in ("ea", "mf"):
                scatter, r2 = wording.percent(about[key]["scatter"]), about[key]["r2"]
                yield f"  {key.upper()} scatters by {scatter} around its curve (R² {r2:z.2f})."
        if muscle.hold_model and muscle.hold_model.exponents:
            yield "  p1 = {:g}, p2 = {:g}, p3 = {:.3g}.".format(*muscle.hold_model.exponents)
            yield from (f"  {sentence}" for sentence in trust.of_fit(about))
        else:
            yield "  The index will not reach 1 at exhaustion without a hold for --exhaustion."
