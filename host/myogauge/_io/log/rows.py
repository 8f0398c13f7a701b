"""What each row of a log may hold. SQLite takes any value in any column."""

import sqlite3
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, Json, model_validator

from myogauge._core.recording import Kind
from myogauge._core.schemas import (
    NotNegative,
    NotZero,
    Number,
    OpenSchema,
    Positive,
    Real,
    Schema,
    Two,
    Whole,
)
from myogauge._methods.forecasting.schemas import (
    AboutModel,
    AboutProfile,
    ModelParameters,
    ProfileParameters,
)
from myogauge_shared.settings import MAX_RATE_HZ, MIN_RATE_HZ

# The wearable counts in 32 bits.
Count = Annotated[int, Field(strict=True, ge=0, le=2**32)]
Byte = Annotated[Count, Field(le=255)]
Bit = Literal[0, 1]
Text = Annotated[str, Field(strict=True)]
Rate = Annotated[Real, Field(ge=MIN_RATE_HZ, le=MAX_RATE_HZ)]
Mains = Literal[50, 60] | None
Step = Annotated[Real, Field(ge=1, le=1e6)]


class _About(OpenSchema):
    model: AboutModel = Field({})
    profile: AboutProfile = Field({})


class StoredSettings(OpenSchema):
    """As a log and a set in the wearable's flash have them. ``Settings`` checks their ranges."""

    task: Literal["reps", "hold"] | None = None
    band_hz: Two[Positive] = Field([])
    mains_hz: Mains = None
    model: ModelParameters | None = None
    profile: ProfileParameters | None = None
    load: Positive | None = None
    about: _About | None = None


class _Recording(Schema):
    started_utc: Text
    versions: Json[dict[str, Text | Whole]]
    runtime: Text
    settings: Json[dict[str, Any]]
    rate_hz: Rate
    keeps_raw: Bit
    sensor_step: Step
    # Not whole where an amplifier is slower than the chain.
    compact_step: Annotated[Step, Field(le=MAX_RATE_HZ)] | None


class _Totals(Schema):
    sample_count: Count
    lost_samples: Count
    measured_rate_hz: NotNegative | None
    ended_cleanly: Bit
    wearable_warnings: Json[list[str]]

    @model_validator(mode="after")
    def _lost_no_more_than_all(self) -> Self:
        if self.lost_samples > self.sample_count:
            raise ValueError(f"{self.lost_samples} of {self.sample_count} samples are lost")
        return self


class _Input(Schema):
    name: Text
    unit: Text
    scale: NotZero
    rail_low: Number | None
    rail_high: Number | None
    kind: Kind

    @model_validator(mode="after")
    def _has_both_rails_or_none(self) -> Self:
        if (self.rail_low is None) != (self.rail_high is None):
            raise ValueError("it has only one of 'rail_low' and 'rail_high'")
        return self


class _Warning(Schema):
    text: Text


class _Marker(Schema):
    sample_index: Annotated[Whole, Field(ge=-(2**32), le=2**32)]
    text: Text


class _Values(OpenSchema):
    flags: list[str] = Field([])
    doubts: list[str] = Field([])


class _FsiValues(_Values):
    fsi: Number | None


class _TrunkValues(_Values):
    compression_n: Annotated[Real, Field(allow_inf_nan=True)]
    verdict: str = ""
    doubtful: list[str] = Field([])


class _Reading(Schema):
    name: Text
    t_s: Number
    fields: Json[dict[str, Any]]

    @model_validator(mode="after")
    def _has_its_values(self) -> Self:
        """A user's own monitor may report anything under another name."""
        if self.name in ("fsi", "trunk"):
            (_FsiValues if self.name == "fsi" else _TrunkValues).check(self.fields)
        return self


class _Window(Schema):
    centre_index: Count
    ea: NotNegative | None
    mf_hz: NotNegative | None
    flags: Byte
    mains_hz: Mains
    active: Bit
    fatigue: Number | None
    mf_drop: Number | None
    quadrant: Literal["fatigue", "more_force", "less_force", "recovery"] | None
    force: Number | None
    left_s: NotNegative | None
    left_low_s: NotNegative | None
    left_high_s: NotNegative | None


class _Repetition(Schema):
    set_number: Count
    number: Annotated[Count, Field(ge=1)]
    start_index: Count
    end_index: Count
    poles: Json[list[Two[Number]]] | None
    ea: NotNegative | None
    mf_hz: NotNegative | None
    dimitrov: NotNegative | None
    flags: Byte
    reps_left: NotNegative | None
    left_low: NotNegative | None
    left_high: NotNegative | None


class _Set(OpenSchema):
    number: Count
    start_index: Count
    end_index: Count
    reps: Count
    state: Literal[0, 1, 2]
    leader: Byte
    verdict: Literal["undecided", "none", "fatigue"]
    level: Number | None
    mf_drop: Number | None


class _Extent(Schema):
    first_index: Count
    stop_index: Count


_SCHEMAS: dict[str, type[Schema]] = {
    "recording": _Recording,
    "totals": _Totals,
    "inputs": _Input,
    "warnings": _Warning,
    "markers": _Marker,
    "readings": _Reading,
    "windows": _Window,
    "repetitions": _Repetition,
    "sets": _Set,
    "raw": _Extent,
}


def checked_rows(cursor: sqlite3.Cursor, table: str) -> Iterator[tuple[Any, ...]]:
    """The rows as they are. A ValueError names the table and the column at fault."""
    schema, columns = _SCHEMAS[table], [column for column, *_ in cursor.description]
    for row in cursor:
        try:
            schema.check(dict(zip(columns, row, strict=True)))
        except ValueError as error:
            raise ValueError(f"in {table}, {error}") from None
        yield row
