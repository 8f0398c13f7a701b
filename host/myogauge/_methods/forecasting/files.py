"""Models and profiles as files. docs/stored-formats.md describes them."""

import math
import re
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError, OutputError
from myogauge._core.files import PathLike, config_folder, read_document, write_document
from myogauge._core.inputs import note_inputs
from myogauge_shared.forecasts import HoldModel, PolesModel, Profile, RepsModel, model_from_dict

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
    from .schemas import ModelFile

    bundled = {path.stem: path for path in sorted(BUNDLED.glob("*.json"))}
    path = bundled.get(str(name_or_path), Path(name_or_path))
    if not path.exists():
        raise InputError(
            f"There is no model '{name_or_path}'. Give a file from 'myogauge fit', "
            f"or one of: {', '.join(bundled)}."
        )
    note_inputs(path)
    with read_document(path, "forecast model", FORMAT_VERSION) as document:
        fields = ModelFile.checked(document)
        model = model_from_dict(fields["parameters"])
        model.about = fields["about"]
        return model


def load_profile(person_or_path: PathLike) -> Profile:
    """The profile that was saved for a person, or one from a file."""
    from .schemas import ProfileFile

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
    with read_document(path, "profile", FORMAT_VERSION) as document:
        fields = ProfileFile.checked(document)
        profile = Profile.from_dict(fields["parameters"])
        profile.about = fields["about"]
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
