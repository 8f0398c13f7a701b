"""What the schemas of stored formats are made of.

Importing pydantic takes a tenth of a second, so a loader imports its schema only when it runs.
"""

import json
import re
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    Strict,
    ValidationError,
    model_validator,
)

from .typed import key_of, nearest

# Far beyond any measurement, and its square is still finite in 32 bits.
LARGEST = 1e18


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _not_zero(value: float) -> float:
    if abs(value) < 1 / LARGEST:
        raise ValueError("should not be 0")
    return value


Real = Annotated[float, Strict()]
Whole = Annotated[int, Strict(), BeforeValidator(_whole)]
Flag = Annotated[bool, Strict()]
Number = Annotated[Real, Field(ge=-LARGEST, le=LARGEST)]
Positive = Annotated[Real, Field(ge=1 / LARGEST, le=LARGEST)]
NotNegative = Annotated[Real, Field(ge=0, le=LARGEST)]
NotZero = Annotated[Number, AfterValidator(_not_zero)]

Item = TypeVar("Item")
Two = Annotated[list[Item], Field(min_length=2, max_length=2)]
Three = Annotated[list[Item], Field(min_length=3, max_length=3)]
Some = Annotated[list[Item], Field(min_length=1)]


class Schema(BaseModel):
    """It takes no unknown key, no NaN, and no text in place of a number."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, fields: Any) -> dict[str, Any]:
        """The fields that were given. A ValueError names the first key at fault."""
        return cls.check(fields).model_dump(exclude_unset=True)

    @classmethod
    def check(cls, fields: Any) -> "Schema":
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            # A misspelt key is both unknown and missing, and the first says more.
            first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
            raise ValueError(_explained(first)) from None


class OpenSchema(Schema):
    """For what a program wrote. A key that nothing reads may be a later version's, or a note."""

    model_config = ConfigDict(extra="ignore")

    @classmethod
    def whole(cls, fields: dict[str, Any]) -> dict[str, Any]:
        """A validator that keeps every key, in its order. A NaN that nothing reads becomes None."""
        cls.model_validate(fields)
        return dict(json.loads(json.dumps(fields), parse_constant=lambda _: None))


class TypedSchema(Schema):
    """For what a person typed: keys in any case or spacing, and a number where text is wanted."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _respelled(cls, fields: Any) -> Any:
        if not isinstance(fields, dict):
            return fields
        found: dict[str, Any] = {}
        for typed, value in fields.items():
            key = key_of(re.sub(r"(?<=[a-z]{2})(?=[A-Z]$)", " ", typed))  # As in restS.
            if key not in cls.model_fields:
                instead = nearest(key, list(cls.model_fields))
                raise ValueError(f"the key '{typed[:40]}' is unknown; write {instead}")
            if key in found:
                raise ValueError(f"'{key}' is spelled in two ways")
            found[key] = value
        return found


def _explained(fault: Any) -> str:
    steps = [str(part + 1) if isinstance(part, int) else part[:40] for part in fault["loc"]]
    *within, key = steps or [""]
    place = f" in {'.'.join(within)}" if within else ""
    if fault["type"] == "missing":
        return f"it lacks '{key}'{place}"
    if fault["type"] == "extra_forbidden":
        return f"the key '{key}'{place} is unknown"
    cause: str = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    cause = cause.replace(" after validation", "")
    if fault["type"] in ("model_type", "model_attributes_type", "dict_type"):
        cause = "should hold keys and values"
    for key, side in (("ge", "least"), ("le", "most")):
        if key in fault.get("ctx", ()):
            cause = f"should be at {side} {fault['ctx'][key]:.10g}"
    cause = cause[0].lower() + cause[1:160]
    if not steps:
        return cause
    return f"'{'.'.join(steps)}'{' ' if cause.startswith('should') else ': '}{cause}"
