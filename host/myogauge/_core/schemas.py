"""What the schemas of stored formats are made of. Importing pydantic takes a tenth of a second."""

from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, Strict, ValidationError

# Far beyond any measurement, and its square is still finite in 32 bits.
LARGEST = 1e18


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Real = Annotated[float, Strict()]
Whole = Annotated[int, Strict(), BeforeValidator(_whole)]
Flag = Annotated[bool, Strict()]
Number = Annotated[Real, Field(ge=-LARGEST, le=LARGEST)]
Positive = Annotated[Real, Field(ge=1 / LARGEST, le=LARGEST)]
NotNegative = Annotated[Real, Field(ge=0, le=LARGEST)]

Item = TypeVar("Item")
Two = Annotated[list[Item], Field(min_length=2, max_length=2)]
Three = Annotated[list[Item], Field(min_length=3, max_length=3)]


class Schema(BaseModel):
    """It takes no unknown key, no NaN, and no text in place of a number."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, fields: Any) -> dict[str, Any]:
        """The fields that were given. A ValueError names the first key at fault."""
        try:
            return cls.model_validate(fields).model_dump(exclude_unset=True)
        except ValidationError as error:
            # A misspelt key is both unknown and missing, and the first says more.
            first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
            raise ValueError(_explained(first)) from None


def _explained(fault: Any) -> str:
    steps = [str(part + 1) if isinstance(part, int) else part[:40] for part in fault["loc"]]
    *within, key = steps or [""]
    place = f" in {'.'.join(within)}" if within else ""
    if fault["type"] == "missing":
        return f"it lacks '{key}'{place}"
    if fault["type"] == "extra_forbidden":
        return f"the key '{key}'{place} is unknown"
    cause = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if fault["type"] == "model_type":
        cause = "should hold keys and values"
    return f"'{'.'.join(steps)}': {cause[0].lower()}{cause[1:]}" if steps else cause
