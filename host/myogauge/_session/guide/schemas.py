"""What a protocol and a guide's progress may hold."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from myogauge._core.schemas import Flag, Item, OpenSchema, Real, TypedSchema, Whole
from myogauge._core.typed import key_of

_LONGEST_S = 3600

Seconds = Annotated[Real, Field(ge=0.2, le=_LONGEST_S)]
Choice = Annotated[str, BeforeValidator(lambda typed: key_of(str(typed)).replace("_", "-"))]


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _fraction(value: Any) -> Any:
    if not (isinstance(value, int | float) and 0 < value <= 1):
        raise ValueError("should be a fraction of MVC, such as 0.4")
    return value


OneOrMore = Annotated[list[Item], BeforeValidator(_listed)]


class _Step(TypedSchema):
    prompt: str
    role: Choice
    seconds: Seconds | None = None
    force: Annotated[Real, BeforeValidator(_fraction)] | None = None
    cues: OneOrMore[str] = Field([])
    cue_s: Seconds = 1
    rest_s: Annotated[Real, Field(ge=0, le=_LONGEST_S)] = 0


class _Part(TypedSchema):
    rounds: Annotated[Whole, Field(ge=0)] = 1
    steps: OneOrMore[_Step]


class ProtocolFile(TypedSchema):
    version: Annotated[Whole, Field(ge=1)] = 1
    title: str
    result: Choice
    parts: OneOrMore[_Part]


# Every key, at whatever depth it belongs.
KEYS = [*ProtocolFile.model_fields, *_Part.model_fields, *_Step.model_fields]


class ProgressFile(OpenSchema):
    protocol: str
    simulated: Flag = False
    logs: dict[Annotated[int, Field(ge=1)], Annotated[str, Field(pattern=r"^[^\x00]{1,255}$")]]
