"""What a stored model or profile may hold.

A number beyond these limits would fail on the wearable, in the middle of a set.
"""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from myogauge._core.schemas import (
    Flag,
    Item,
    NotNegative,
    NotZero,
    Number,
    OpenSchema,
    Positive,
    Real,
    Schema,
    Three,
    Two,
)
from myogauge_shared.forecasts.reps import FEATURES

ByFeature = Annotated[list[Item], Field(min_length=len(FEATURES), max_length=len(FEATURES))]
Logarithm = Annotated[Real, Field(ge=-10, le=10)]
UpToTen = Annotated[Real, Field(ge=0, le=10)]
Coefficient = Annotated[Real, Field(ge=-1e12, le=1e12)]


class _Fitted(Schema):
    name: str
    band_hz: Two[Positive]


class _Reps(_Fitted):
    kind: Literal["reps"]
    centres: ByFeature[Annotated[Real, Field(ge=-1e4, le=1e4)]]
    scales: ByFeature[Annotated[Real, Field(ge=1e-9, le=1e4)]]
    weights: ByFeature[Annotated[Real, Field(ge=-2, le=2)]]
    intercept: UpToTen
    half_width: UpToTen


class _Poles(_Fitted):
    kind: Literal["poles"]
    b0: Coefficient
    b1: Coefficient
    centre: Coefficient
    reach: Annotated[Real, Field(ge=1e-12, le=1e6)]
    least_half_width: Annotated[Real, Field(ge=0, le=1e6)]


class _Hold(_Fitted):
    kind: Literal["hold"]
    exponents: Three[Annotated[Real, Field(ge=1e-3, le=1e6)]] | None
    median_s: Annotated[Real, Field(ge=1e-3, le=1e5)]
    force_exponent: Logarithm | None
    spread: Annotated[Real, Field(ge=1e-3, le=10)]
    index_course: Three[Logarithm]

    @model_validator(mode="after")
    def _has_usable_powers(self) -> Self:
        if self.exponents and max(self.exponents[:2]) > 10:
            raise ValueError("the first two 'exponents' should be at most 10")
        return self


ModelParameters = Annotated[_Reps | _Poles | _Hold, Field(discriminator="kind")]


class _Calibration(Schema):
    unit: str
    ea_curve: Three[Coefficient] | None = None
    mf_curve: Three[Coefficient] | None = None
    force_range: Two[UpToTen] | None = None
    hold_model: _Hold | None

    @model_validator(mode="after")
    def _has_whole_curves(self) -> Self:
        if self.ea_curve and not (self.mf_curve and self.force_range):
            raise ValueError("its 'ea_curve' needs an 'mf_curve' and a 'force_range'")
        return self


class ProfileParameters(_Fitted, OpenSchema):
    muscles: Annotated[dict[str, _Calibration], Field(min_length=1)]
    mvc: NotZero | None
    force_zero: Coefficient
    force_unit: str | None

    @model_validator(mode="after")
    def _can_scale_force(self) -> Self:
        if self.force_unit is not None and self.mvc is None:
            raise ValueError("its 'force_unit' needs an 'mvc'")
        return self


class _Validation(OpenSchema):
    left_out: str
    beats_baseline: Flag
    coverage: NotNegative


class _RepsValidation(_Validation):
    error_reps: NotNegative
    baseline_error_reps: NotNegative


class _HoldValidation(_Validation):
    errors: list[NotNegative]
    baseline_error: NotNegative


def _either_validation(fields: dict[str, Any]) -> dict[str, Any]:
    return fields and (_RepsValidation if "error_reps" in fields else _HoldValidation).whole(fields)


class _Drift(Schema):
    """The parameters of an ``Extrapolation``."""

    shortest_s: Positive
    final_drift: Annotated[Real, Field(ge=1e-6, le=100)]
    exponent: Annotated[Real, Field(ge=0.2, le=100)]
    low: Logarithm = -1
    high: Logarithm = 1

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.low >= self.high:
            raise ValueError("its 'low' should be below its 'high'")
        return self


class _Extrapolation(OpenSchema):
    parameters: _Drift
    coverage: NotNegative | None


class _AboutFit(OpenSchema):
    scope: str = ""
    validation: Annotated[dict[str, Any], AfterValidator(_either_validation)] | None = None
    extrapolation: _Extrapolation | None = None


class _AboutCurve(OpenSchema):
    scatter: NotNegative | None


class _AboutMuscle(_AboutFit):
    ea: _AboutCurve = _AboutCurve(scatter=None)
    plateaus: list[Three[Number | None]] = Field([])


class _AboutProfile(OpenSchema):
    muscles: dict[str, _AboutMuscle] = Field({})
    warnings: list[str] = Field([])


AboutModel = Annotated[dict[str, Any], AfterValidator(_AboutFit.whole)]
AboutProfile = Annotated[dict[str, Any], AfterValidator(_AboutProfile.whole)]


class ModelFile(OpenSchema):
    parameters: ModelParameters
    about: AboutModel


class ProfileFile(OpenSchema):
    parameters: ProfileParameters
    about: AboutProfile
