"""The choices that fix an FSI."""

from dataclasses import dataclass
from typing import Literal, get_args

from myogauge._core.errors import InputError, listed

from .armax import Orders

Task = Literal["isometric", "repetitive"]
Preset = Literal["default", "synergies", "linear", "nonlinear", "amplitude", "paper"]

OVERLAP_S = 2.0
MAX_ORDER = 30

_FRESH_AND_WINDOW_S = {"isometric": (8.0, 4.0), "repetitive": (12.0, 6.0)}
_RATE_AND_ORDERS, _PAPERS_RATE_AND_ORDERS = (20.0, Orders(2, 4, 1)), (1000.0, Orders(14, 13, 13))


@dataclass(frozen=True)
class Recipe:
    task: Task
    preset: Preset
    model_rate_hz: float
    orders: Orders
    fresh_s: float
    window_s: float
    mains_hz: int | None

    @classmethod
    def of(
        cls,
        task: Task,
        preset: Preset = "default",
        orders: tuple[int, int, int] | None = None,
        mains_hz: int | None = None,
    ) -> "Recipe":
        if task not in _FRESH_AND_WINDOW_S:
            raise InputError(f"The task is '{task}'. Choose 'isometric' or 'repetitive'.")
        if preset not in get_args(Preset):
            raise InputError(f"The preset is '{preset}'. Choose from: {listed(get_args(Preset))}.")
        if mains_hz not in (None, 50, 60):
            raise InputError(f"The mains frequency is {mains_hz}. Choose 50, 60 or auto.")
        rate_hz, usual = _PAPERS_RATE_AND_ORDERS if preset == "paper" else _RATE_AND_ORDERS
        chosen = Orders(*orders) if orders else usual
        if min(chosen) < 0 or max(chosen) > MAX_ORDER or not chosen.nb:
            raise InputError(f"The orders are {orders}. Give 0 to {MAX_ORDER}, and nb from 1.")
        return cls(task, preset, rate_hz, chosen, *_FRESH_AND_WINDOW_S[task], mains_hz)

    @property
    def step_s(self) -> float:
        return self.window_s - OVERLAP_S

    def frames_in(self, duration_s: float) -> int:
        return round(duration_s * self.model_rate_hz)
