"""The options that say where a trunk trial's EMG and moments are."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from myogauge._core.errors import InputError

from . import options, output

if TYPE_CHECKING:
    from myogauge._core.recording import Point
    from myogauge._methods.trunk.plates import Stance
    from myogauge._methods.trunk.trials import TrunkTrial

Map = Annotated[
    str | None,
    Option(
        "--map",
        metavar="MUSCLE=CHANNEL,...",
        help="The file's names, as in RAR=abs_r,Mx=-flexion. A minus turns a moment round.",
    ),
]
Moments = Annotated[
    list[Path] | None, Option(metavar="FILE...", help="Each trial's moments, if in another file.")
]
Align = Annotated[
    str,
    Option(
        metavar="stamps|MARKER|SECONDS",
        help="Line --moments up by time stamps, by a marker, or by its start within the EMG.",
    ),
]
Disc = Annotated[
    str | None,
    Option(
        metavar="X,Y,Z|MARKER,...",
        help="For plates: where L3-L4 is in metres, or C3D markers behind it. By default, L2,L4.",
    ),
]
DiscDepth = Annotated[
    float | None,
    Option(metavar="METRES", help="From those markers forward to the disc. By default, 0.1."),
]
LowerMass = Annotated[
    float | None, Option(metavar="KG", help="Use force plates: the mass below L3-L4.")
]
Plate = Annotated[
    list[str] | None, Option(metavar="X,Y,Z", help="Each plate's centre, unless the file has it.")
]
Facing = Annotated[
    Literal["+y", "-y", "+x", "-x"], Option(help="For plates: the axis that the person faces.")
]


def read_trials(
    files: Sequence[Path],
    moments: Sequence[Path] | None,
    align: str,
    stance: "Stance | None",
    emg: str | None,
    fs: float | None,
    unit: str | None,
    sheet: str | None,
) -> list["TrunkTrial"]:
    from myogauge._methods.trunk.trials import TrunkTrial, without_unchosen_muscles

    if moments and len(moments) != len(files):
        raise InputError(
            f"There are {len(moments)} --moments for {len(files)} trials. Give one each."
        )
    try:
        lining: str | float = float(align)
    except ValueError:
        lining = align
    trials = []
    for k, path in enumerate(files):
        recording = options.read_recording(path, emg, fs, unit, sheet)
        unused = ["Trunk analyses do not apply its corrections."] if recording.corrections else []
        output.warn(f"{path.name}: {note}" for note in (*recording.warnings, *unused))
        other = options.read_recording(moments[k], None, None, None, None) if moments else None
        chosen = without_unchosen_muscles(recording) if emg else recording
        trials.append(TrunkTrial(chosen, str(path), other, lining, stance))
    return trials


def name_map(listed: str | None) -> dict[str, str]:
    pairs = [item.partition("=") for item in options.names(listed) or ()]
    if not all(key and name for key, _, name in pairs):
        raise InputError(f"--map is '{listed}'. Give pairs, as in RAR=abs_r,RAL=abs_l.")
    return {key.strip(): name.strip() for key, _, name in pairs}


def stance_of(
    disc: str | None,
    depth_m: float | None,
    lower_mass: float | None,
    plates: list[str] | None,
    facing: str,
) -> "Stance | None":
    from myogauge._methods.trunk.disc import USUAL_DEPTH_M
    from myogauge._methods.trunk.plates import Stance

    if disc is None and depth_m is None and lower_mass is None and not plates:
        return None
    if lower_mass is None:
        raise InputError("Force plates need the mass below L3-L4. Give --lower-mass KG.")
    is_position = disc is not None and re.match(r"\s*[-+.\d]", disc)
    return Stance(
        _point(disc) if disc and is_position else None,
        lower_mass,
        [_point(plate) for plate in plates or ()],
        facing,
        disc_markers=() if is_position else options.names(disc) or (),
        disc_depth_m=USUAL_DEPTH_M if depth_m is None else depth_m,
    )


def _point(text: str) -> "Point":
    try:
        x, y, z = map(float, text.split(","))
    except ValueError:
        x = y = z = float("nan")
    if not all(abs(value) < 100 for value in (x, y, z)):
        raise InputError(f"'{text}' is not a position. Give three numbers in metres, as in 0,0,1.")
    return x, y, z
