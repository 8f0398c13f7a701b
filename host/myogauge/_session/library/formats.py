"""What the library's small files may say. docs/stored-formats.md describes them."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, cast

from pydantic import Field

from myogauge._core.errors import InputError
from myogauge._core.schemas import Flag, Number, Positive, Schema, Whole
from myogauge._io.sources import ReadOptions
from myogauge_shared.settings import Settings

from . import entries

FORMAT_VERSION = 1
RECORDING_NAME = re.compile(r"^recording(\.[a-z0-9]{1,8})?$")


class _Person(Schema):
    name: str
    notes: str


class _Calibration(Schema):
    utc: str
    kind: Literal["profile", "model", "fresh", "trunk"]
    exercise: str


class _Reading(Schema):
    emg: list[str] | None = None
    fs_hz: Positive | None = None
    unit: str | None = None
    force: str | None = None
    sheet: str | None = None


class _Session(Schema):
    utc: str
    file: Annotated[str, Field(pattern=RECORDING_NAME.pattern)]
    details: dict[str, Any]
    source: str | None = None
    reading: _Reading = Field(default_factory=_Reading)
    settings: dict[str, Any] | None = None
    analysed: list[Whole] | None = None
    summary: Any = None
    error: str | None = None


class _Channel(Schema):
    unit: str
    verdict: Literal["fatigue", "none", "undecided"]
    reps: Whole | None
    hold_s: Number | None
    effort: Number | None
    level: Number | None
    mf_drop: Number | None
    mf_hz: Number | None
    mf_slope_hz_per_s: Number | None
    mf_relative_slope_per_s: Number | None
    ea: Number | None
    ea_relative_slope_per_s: Number | None
    ea_share: Number | None
    peak_ea: Number | None


class _Summary(_Channel):
    duration_s: Number
    sets: Whole
    most_reps: Whole | None
    failure: Flag
    corrections: Whole
    channel: str
    channels: dict[str, _Channel]


def checked_entry(kind: str, fields: dict[str, Any]) -> dict[str, Any]:
    """As if it had just been typed. Raises ValueError or InputError."""
    if kind == "person":
        return entries.checked_person(**_Person.checked(fields))
    fields = (_Calibration if kind == "calibration" else _Session).checked(fields)
    fields["utc"] = entries.utc_of(fields["utc"])
    if kind == "session":
        fields["details"] = entries.checked_details(fields["details"])
        fields["summary"] = _usable_summary(fields.get("summary"))
    return fields


def checked_reading(reading: Mapping[str, Any]) -> ReadOptions:
    """In the form that is stored."""
    given = {key: value for key, value in reading.items() if value is not None}
    if isinstance(given.get("emg"), str):
        given["emg"] = [given["emg"]]
    try:
        return cast(ReadOptions, _Reading.checked(given))
    except ValueError as error:
        raise InputError(f"`reading` cannot be used: {error}. Give what `read` takes.") from None


def stored_form(settings: Settings) -> dict[str, Any]:
    """As in a log: with the provenance and the measured errors of a model or a profile."""
    fitted = {"model": settings.model, "profile": settings.profile}
    return settings.to_dict() | {"about": {key: each.about for key, each in fitted.items() if each}}


def settings_from(stored: Mapping[str, Any] | None) -> Settings | None:
    if not stored:
        return None
    try:
        settings = Settings.from_dict(dict(stored))
        for key, fitted in (("model", settings.model), ("profile", settings.profile)):
            if fitted:
                fitted.about = dict(stored.get("about", {}).get(key, {}))
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"The session's settings are damaged ({error}). Import its recording again."
        ) from error
    return settings


def _usable_summary(summary: Any) -> dict[str, Any] | None:
    """Any other is made again from the recording."""
    try:
        checked = _Summary.checked(summary)
    except ValueError:
        return None
    return checked if checked["channel"] in checked["channels"] else None
