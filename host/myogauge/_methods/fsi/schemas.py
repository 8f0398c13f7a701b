"""What a stored fresh model may hold."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from myogauge._core.schemas import (
    LARGEST,
    Flag,
    NotNegative,
    Number,
    OpenSchema,
    Real,
    Some,
    Three,
    Two,
    Whole,
)

from .binomial import FEATURES
from .recipe import MAX_ORDER, Preset, Recipe, Task

# A scale or an energy may be in volts squared.
Size = Annotated[Real, Field(ge=1e-36, le=LARGEST)]
Polynomial = Annotated[list[Number], Field(min_length=1, max_length=MAX_ORDER + 1)]


class _Recipe(OpenSchema):
    task: Task
    preset: Preset
    orders: Three[Annotated[Whole, Field(ge=0, le=MAX_ORDER)]]
    mains_hz: Literal[50, 60] | None


class _Version1Baseline(OpenSchema):
    uses_amplitude: Flag


class _Baseline(OpenSchema):
    power: Annotated[Real, Field(ge=0.1, le=1)]
    synergies: Some[Some[NotNegative]] | None
    centres: Some[Number]
    scales: Some[Size]
    a: Polynomial
    b: Some[Polynomial]
    c: Polynomial
    fresh_errors: Some[Number]
    resolution: NotNegative
    cycle_frames: Annotated[Whole, Field(ge=1, le=10_000)]
    fresh_spectrum: Some[Number] | None

    @model_validator(mode="before")
    @classmethod
    def _from_version_1(cls, fields: Any) -> Any:
        """Its index did not follow the spectrum."""
        if not isinstance(fields, dict) or "uses_amplitude" not in fields:
            return fields
        power = 0.5 if _Version1Baseline.model_validate(fields).uses_amplitude else 1.0
        return {**fields, "power": power, "synergies": None, "fresh_spectrum": None}

    @model_validator(mode="after")
    def _is_stable(self) -> Self:
        if not self.a[0] == self.c[0] == 1 or any(abs(np.roots(self.c)) > 1):
            raise ValueError("its 'a' and 'c' should start with 1, and 'c' be stable")
        return self

    def fits(self, muscle_count: int, recipe: Recipe) -> bool:
        sources = self.synergies or [[0.0] * muscle_count] * muscle_count
        inputs, (na, nb, nc) = len(FEATURES) * len(sources[0]), recipe.orders
        return (
            list(map(len, sources)) == [len(sources[0])] * muscle_count
            and len(self.centres) == len(self.scales) == inputs + 1
            and (len(self.a), *map(len, self.b), len(self.c)) == (na + 1, *[nb] * inputs, nc + 1)
            and self.cycle_frames <= recipe.frames_in(recipe.window_s) * 2 // 3
        )


class FreshFile(OpenSchema):
    recipe: _Recipe
    units: Annotated[dict[str, str | None], Field(min_length=2)]
    together: _Baseline
    alone: list[_Baseline]
    energies: list[Size]
    output_levels: Two[Number]
    output_zero: Number | None = None

    @model_validator(mode="after")
    def _has_matching_parts(self) -> Self:
        count, stored = len(self.units) - 1, self.recipe
        na, nb, nc = stored.orders
        if not nb:
            raise ValueError("the second of its 'orders' should be at least 1")
        recipe = Recipe.of(stored.task, stored.preset, (na, nb, nc))
        is_each_fit = all(each.fits(1, recipe) for each in self.alone)
        if not (len(self.alone) == len(self.energies) == count and is_each_fit):
            raise ValueError("its 'alone' and 'energies' do not match its muscles and orders")
        if not self.together.fits(count, recipe):
            raise ValueError("its 'together' does not match its muscles and orders")
        if self.output_levels[1] <= 0:
            raise ValueError("the second of its 'output_levels' should be above 0")
        return self
