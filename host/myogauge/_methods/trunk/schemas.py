"""What a stored trunk model may hold."""

from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from myogauge._core.schemas import (
    NotNegative,
    Number,
    OpenSchema,
    Positive,
    Real,
    Three,
    Two,
    Whole,
)

from .dynamics import RATE_HZ, Dynamics
from .geometry import MAX_MUSCLES

ByMuscle = dict[str, Number | None]


class _Muscle(OpenSchema):
    name: str
    group: str
    pcsa_cm2: Annotated[Real, Field(gt=0, le=1000)]
    centroid_m: Two[Annotated[Real, Field(ge=-0.5, le=0.5)]]
    direction: Three[Annotated[Real, Field(ge=-1.05, le=1.05)]]


class _Dynamics(OpenSchema):
    a: Annotated[list[Number], Field(min_length=1, max_length=2)]
    delay_steps: Annotated[Whole, Field(ge=0, le=RATE_HZ - 1)]

    @model_validator(mode="after")
    def _is_stable(self) -> Self:
        if abs(Dynamics(tuple(self.a)).roots[0]) >= 1:
            raise ValueError("should be stable")
        return self


class _About(OpenSchema):
    warnings: list[str] = Field([])
    left_out: list[str] = Field([])
    baseline_nm: dict[Literal["Mx", "My", "Mz"], Two[Number]] | None = None
    baseline_cv: NotNegative | None = None
    baseline_held_out_cv: NotNegative | None = None
    stress_n_cm2: ByMuscle | None = None
    stress_error_n_cm2: dict[str, NotNegative | None] = Field({})
    force_n: ByMuscle | None = None
    force_error_n: ByMuscle | None = None
    variation: ByMuscle | None = None


class _AboutCalibration(_About):
    """A model that was built by hand has none of this."""

    cv: NotNegative
    cv_by_axis: dict[str, NotNegative]
    held_out_cv: NotNegative | None
    time_constants_s: list[Number]
    modal_shares: list[Number]
    natural_frequency_hz: NotNegative | None
    damping: Number | None
    delay_s: NotNegative
    cutoff_hz: NotNegative
    input_correlations: dict[str, dict[str, Number]]

    @model_validator(mode="after")
    def _has_whole_resonance(self) -> Self:
        if self.damping is not None and self.natural_frequency_hz is None:
            raise ValueError("its 'damping' needs a 'natural_frequency_hz'")
        return self


def _either_about(fields: dict[str, Any]) -> dict[str, Any]:
    return (_AboutCalibration if "cv" in fields else _About).whole(fields)


class TrunkFile(OpenSchema):
    muscles: Annotated[list[_Muscle], Field(min_length=1, max_length=MAX_MUSCLES)]
    stresses_n_cm2: list[Number]
    dynamics: _Dynamics
    axes: Literal["x", "y", "z", "xy", "xz", "yz", "xyz"]
    offsets_nm: list[Number]
    maximal_levels: list[Positive] | None
    emg_unit: str | None
    mapping: dict[str, str]
    about: Annotated[dict[str, Any], AfterValidator(_either_about)]

    @model_validator(mode="after")
    def _has_matching_parts(self) -> Self:
        names = [muscle.name for muscle in self.muscles]
        levels = names if self.maximal_levels is None else self.maximal_levels
        if not len(names) == len({*names}) == len(self.stresses_n_cm2) == len(levels):
            raise ValueError("its muscles and their numbers do not match")
        moments = {f"M{axis}" for axis in self.axes}
        if len(self.axes) != len(self.offsets_nm):
            raise ValueError("its 'axes' and 'offsets_nm' do not match")
        if {*(self.about.get("baseline_nm") or moments)} != moments:
            raise ValueError("its 'axes' and 'baseline_nm' do not match")
        alike = self.about["input_correlations"] if "cv" in self.about else None
        if alike is not None and any(b not in alike.get(a, ()) for a, b in product(names, names)):
            raise ValueError("its muscles and 'input_correlations' do not match")
        return self
