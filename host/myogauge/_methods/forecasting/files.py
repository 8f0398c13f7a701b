"""Models and profiles as files. docs/stored-formats.md describes them."""

import math
import re
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError, OutputError
from myogauge._core.files import PathLike, config_folder, read_document, write_document
from myogauge._core.inputs import note_inputs
from myogauge_shared.forecasts import HoldModel, PolesModel, Profile, RepsModel, model_from_dict
from myogauge_shared.forecasts.reps import FEATURES

Model = RepsModel | PolesModel | HoldModel

FORMAT_VERSION = 1
BUNDLED = Path(__file__).with_name("bundled")
_DIGITS = 6  # More would only lengthen the message to the wearable.


def load_model(name_or_path: PathLike) -> Model:
    """Open a forecast model.

    Args:
        name_or_path: "biceps-curl", "biceps-hold", or a file that ``save`` wrote.

    Returns:
        A ``RepsModel``, ``PolesModel`` or ``HoldModel``.

    Raises:
        InputError: There is no such model, or it is damaged.

    Example:
        >>> myogauge.load_model("biceps-curl").band_hz
        (20.0, 450.0)
    """
    bundled = {path.stem: path for path in sorted(BUNDLED.glob("*.json"))}
    path = bundled.get(str(name_or_path), Path(name_or_path))
    if not path.exists():
        raise InputError(
            f"There is no model '{name_or_path}'. Give a file from 'myogauge fit', "
            f"or one of: {', '.join(bundled)}."
        )
    note_inputs(path)
    with read_document(path, "forecast model", FORMAT_VERSION) as fields:
        model = model_from_dict(fields["parameters"])
        model.about = dict(fields["about"])
        _check_model(model)
        return model


def load_profile(person_or_path: PathLike) -> Profile:
    """The profile that was saved for a person, or one from a file."""
    path = Path(person_or_path)
    if not path.is_file() and _is_person(str(person_or_path)):
        path = profile_path(str(person_or_path))
    if not path.exists():
        known = ", ".join(sorted(p.stem for p in (config_folder() / "profiles").glob("*.json")))
        raise InputError(
            f"There is no profile '{person_or_path}'. Make one with 'myogauge calibrate'"
            + (f", or choose from: {known}." if known else ".")
        )
    note_inputs(path)
    with read_document(path, "profile", FORMAT_VERSION) as fields:
        profile = Profile.from_dict(fields["parameters"])
        profile.about = dict(fields["about"])
        _check_profile(profile)
        return profile


def save_fitted(fitted: Model | Profile, path: PathLike, overwrite: bool = False) -> None:
    kind = "profile" if isinstance(fitted, Profile) else "forecast model"
    fields = {"parameters": fitted.to_dict(), "about": fitted.about}
    write_document(path, kind, FORMAT_VERSION, _rounded(fields), overwrite)


def profile_path(person: str, make_folder: bool = False) -> Path:
    if not _is_person(person):
        raise InputError(
            f"'{person}' cannot name a profile. Use up to 60 letters, digits, spaces, - and _."
        )
    folder = config_folder() / "profiles"
    if make_folder:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OutputError(
                f"'{folder}' cannot be made: {error.strerror}. Give --out."
            ) from error
    return folder / f"{person}.json"


def has_profile(person: str) -> bool:
    return _is_person(person) and profile_path(person).is_file()


def _is_person(name: str) -> bool:
    return bool(re.fullmatch(r"\w[\w -]{0,59}", name))


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.{_DIGITS}g}") if math.isfinite(value) else None
    return value


def _check_model(model: Model) -> None:
    """A wrong number would otherwise fail on the wearable, in the middle of a set."""
    if isinstance(model, RepsModel):
        _within(model.centres, -1e4, 1e4, len(FEATURES))
        _within(model.scales, 1e-9, 1e4, len(FEATURES))
        _within(model.weights, -2, 2, len(FEATURES))
        _within([model.intercept, model.half_width], 0, 10, 2)
    elif isinstance(model, PolesModel):
        _within([model.b0, model.b1, model.centre], -1e9, 1e9, 3)
        _within([model.reach, model.least_half_width], 1e-12, 1e6, 2)
    else:
        _within(model.exponents or [1, 1, 1], 1e-3, 1e6, 3)
        _within([model.median_s, model.spread], 1e-3, 1e5, 2)
        _within([model.force_exponent or 0, *model.index_course], -10, 10, 4)


def _check_profile(profile: Profile) -> None:
    if not profile.muscles:
        raise ValueError("no muscle")
    for muscle in profile.muscles.values():
        if muscle.ea_curve:
            _within([*muscle.ea_curve, *(muscle.mf_curve or ())], -1e12, 1e12, 6)
            _within(muscle.force_range or (), 0, 10, 2)
        if muscle.hold_model:
            _check_model(muscle.hold_model)
    if profile.force_unit is not None:
        _within([abs(profile.mvc or 0), abs(profile.force_zero) + 1], 1e-12, 1e12, 2)


def _within(values: Any, low: float, high: float, count: int) -> None:
    if len(values) != count or not all(low <= value <= high for value in values):
        raise ValueError(f"the numbers {values}")
