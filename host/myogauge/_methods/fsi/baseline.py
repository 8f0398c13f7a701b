"""One ARMAX model of fresh data, and how unlike its fresh errors any later ones are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage, special

from myogauge._core.recording import Floats

from .armax import Armax, Diagnostics, Penalty, fit_armax
from .binomial import FEATURES
from .frames import Frames
from .recipe import Recipe

_FOLDS = 4
# The default model must take this share of a lasting output from the muscles, not from its past.
_FROM_MUSCLES = 0.5
_RIDGE_PER_SAMPLE = 0.1
_FIRMLY = 1e3
# Errors that differ by less than this share of the output count as alike.
_RESOLUTION = 0.13
_GRID_POINTS = 512
_LEAST_DENSITY = 1e-9


@dataclass(frozen=True, eq=False)
class ArmaxBaseline:
    """Inputs and output are shifted by ``centres`` and divided by ``scales``; the output is last.

    Attributes:
        uses_amplitude: Whether energy enters as its root, to which force is roughly proportional.
        fresh_errors: From held-out folds, since errors in the fitted data are too small.
        resolution: The least smoothing of the errors' densities.
        cycle_frames: Errors are averaged over so many. In a movement, fatigue shows only in the
            working part of each cycle, and the rest would hide it.
    """

    uses_amplitude: bool
    centres: Floats
    scales: Floats
    model: Armax
    fresh_errors: Floats
    resolution: float
    cycle_frames: int

    @classmethod
    def fitted(cls, fresh: Frames, recipe: Recipe) -> "ArmaxBaseline":
        is_default = recipe.preset == "default"
        table = _table(fresh, is_default)
        sound = table[fresh.is_sound]
        centres = sound.mean(axis=0)
        scales = sound.std(axis=0) if is_default else np.ptp(sound, axis=0)
        if is_default and recipe.task == "isometric":
            scales[-1] = max(abs(centres[-1]), scales[-1])
        scales[scales == 0] = 1
        scaled = (table - centres) / scales
        y, u = scaled[:, -1], scaled[:, :-1]
        levels = centres / scales
        if recipe.task == "repetitive":
            levels[-1] = -_resting_position(y[fresh.is_sound], u[fresh.is_sound])
        penalty = _physiology(recipe, len(y), levels) if is_default else None

        folds = np.arange(len(y)) * _FOLDS // len(y)
        scored = fresh.is_sound & (np.arange(len(y)) >= recipe.orders.history)
        held_out = np.zeros(len(y))
        for k in range(_FOLDS):
            model = fit_armax(y, u, recipe.orders, penalty, scored & (folds != k))
            held_out[folds == k] = model.errors(y, u)[folds == k]
        model = fit_armax(y, u, recipe.orders, penalty, scored)
        if not is_default:
            return cls(False, centres, scales, model, held_out[scored], 0.0, 1)
        cycle = _cycle_frames(y, recipe) if recipe.task == "repetitive" else 1
        resolution = _RESOLUTION * max(abs(levels[-1]), 1) * abs(model.a.sum() / model.c.sum())
        errors = _averaged(held_out[scored], cycle)
        return cls(True, centres, scales, model, errors, float(resolution), cycle)

    def signals(self, frames: Frames) -> tuple[Floats, Floats]:
        scaled = (_table(frames, self.uses_amplitude) - self.centres) / self.scales
        return scaled[:, -1], scaled[:, :-1]

    def diagnose(self, frames: Frames) -> Diagnostics:
        return self.model.diagnose(*self.signals(frames))

    def distances(self, frames: Frames, lead: int) -> tuple[float, float]:
        """FSI and KL of the frames after the first ``lead``, which only settle the predictor."""
        lead = max(lead, self.model.orders.history)
        errors = self.model.errors(*self.signals(frames))[lead:][frames.is_sound[lead:]]
        return distances(self.fresh_errors, _averaged(errors, self.cycle_frames), self.resolution)

    def to_dict(self) -> dict[str, Any]:
        fields = {**vars(self), **vars(self.model)}
        del fields["model"]
        return {key: np.asarray(value).tolist() for key, value in fields.items()}

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "ArmaxBaseline":
        def array(key: str) -> Floats:
            return np.array(fields[key], dtype=float)

        model = Armax(array("a"), array("b"), array("c"))
        scaling = (bool(fields["uses_amplitude"]), array("centres"), array("scales"))
        smoothing = (float(fields["resolution"]), int(fields["cycle_frames"]))
        return cls(*scaling, model, array("fresh_errors"), *smoothing)


def distances(fresh: Floats, later: Floats, resolution: float = 0.0) -> tuple[float, float]:
    """1 - the Bhattacharyya coefficient, and KL(fresh ‖ later), of two kernel densities."""
    width = max(resolution, 1.06 * fresh.std() * len(later) ** -0.2, 1e-300)
    # Whatever lies further out has nothing in common with the fresh errors anyway.
    low, high = fresh.min() - 12 * width, fresh.max() + 12 * width
    p, q = (
        ndimage.gaussian_filter1d(
            np.histogram(errors.clip(low, high), _GRID_POINTS, (low, high))[0] / len(errors),
            width / (high - low) * _GRID_POINTS,
        )
        for errors in (fresh, later)
    )
    divergence = special.rel_entr(p, np.maximum(q, _LEAST_DENSITY)).sum()
    return float(np.clip(1 - np.sqrt(p * q).sum(), 0, 1)), max(float(divergence), 0.0)


def _table(frames: Frames, uses_amplitude: bool) -> Floats:
    features = frames.features.copy()
    if uses_amplitude:
        features[..., 0] = np.sqrt(features[..., 0])
    return np.column_stack([features.reshape(len(frames), -1), frames.output])


def _averaged(errors: Floats, count: int) -> Floats:
    return np.convolve(errors, np.full(count, 1 / count), "valid")


def _cycle_frames(y: Floats, recipe: Recipe) -> int:
    """The strongest period, up to two thirds of a window."""
    size, longest = 16 * len(y), recipe.frames_in(recipe.window_s) * 2 // 3
    slowest = size // longest + 1
    return round(size / (slowest + int(np.argmax(abs(np.fft.rfft(y, size))[slowest:]))))


def _resting_position(y: Floats, u: Floats) -> float:
    """The end of the movement at which the muscles do least."""
    activity = u[:, :: len(FEATURES)].sum(axis=1)
    return float(np.quantile(y, 0.05 if activity @ y >= 0 else 0.95))


def _physiology(recipe: Recipe, sample_count: int, fresh_levels: Floats) -> Penalty:
    """A ridge, and the steady-state gains that a few fresh seconds cannot teach.

    Left free, the model predicts the smooth output from its own past, gives the noisy EMG no
    weight, and never notices fatigue. So the past may explain only half of a lasting output, and
    with no activity the output is at rest; ``fresh_levels`` are measured from there. The spectrum
    gets no lasting effect, or its fall could cancel the rise of amplitude.
    """
    na, nb, nc = recipe.orders
    inputs = len(fresh_levels) - 1
    size, share = recipe.orders.parameter_count(inputs), _FROM_MUSCLES if na else 1.0
    gains = np.pad(np.repeat(np.eye(inputs), nb, axis=1), ((0, 0), (na, nc)))
    is_amplitude = np.arange(inputs) % len(FEATURES) == 0
    facts = [
        (np.arange(size) < na, share - 1),
        (fresh_levels[:-1] * is_amplitude @ gains, share * fresh_levels[-1]),
        *((gain, 0.0) for gain in gains[~is_amplitude]),
    ]
    rows, targets = (_FIRMLY * np.array(column, dtype=float) for column in zip(*facts, strict=True))
    ridge = np.sqrt(_RIDGE_PER_SAMPLE * sample_count) * np.eye(size)
    return Penalty(np.vstack([ridge, rows]), np.r_[np.zeros(size), targets])
