"""What a key file, a board.json and the description of a stored set may hold."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, Json

from myogauge._core.schemas import (
    NotZero,
    Number,
    OpenSchema,
    Some,
    Two,
    TypedSchema,
    Whole,
)
from myogauge._io.log.rows import Count, Rate, StoredSettings
from myogauge_shared.protocol import radio

Secret = Annotated[str, Field(pattern=f"^[0-9a-fA-F]{{{2 * radio.KEY_BYTES}}}$")]
Name = Annotated[str, Field(min_length=1)]


class _Key(OpenSchema):
    secret: Secret
    link_version: Annotated[Whole, Field(ge=radio.OPEN, le=radio.ENCRYPTED)]


class Versioned(OpenSchema):
    version: Annotated[Whole, Field(ge=1)]


class KeyFile1(OpenSchema):
    keys: list[Secret]


class KeyFile(OpenSchema):
    keys: list[_Key]


def _pin(typed: Any) -> Any:
    return typed.upper().replace(" ", "") if isinstance(typed, str) else typed


Pin = Annotated[Name, BeforeValidator(_pin)]


class _Sensor(TypedSchema):
    pin: Pin
    full_scale: NotZero
    mv_per_v: NotZero = 1
    zero: Number = 0
    unit: Name = ""
    name: Name = ""


class BoardFile(TypedSchema):
    """The firmware has the defaults, and judges the pins, which depend on the board."""

    version: Literal[1] = 1
    emg: Some[Name] = Field([])
    emg_gain: NotZero = 1
    force: _Sensor | None = None
    travel: _Sensor | None = None
    battery: Pin | None = None


class _Input(OpenSchema):
    name: str
    unit: str
    scale: NotZero
    rails: Two[Number] | None
    kind: Literal["emg"]


class _Identity(OpenSchema):
    runtime: str
    firmware_version: str
    board: str
    rate_hz: Rate
    inputs: Some[_Input]


class SetDescription(OpenSchema):
    identity: Json[_Identity]
    settings: StoredSettings
    thinned: Count = 0
