"""One ARMAX model of fresh data, and how unlike its fresh errors any later ones are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage, special

from myogauge._core.recording import Floats

from .armax import Armax, Diagnostics, Penalty, fit_armax
from .binomial import FEATURES
from .frames import Frames
from .inputs import Inputs, synergies_of
from .recipe import Recipe

_FOLDS = 4
# The default model must take this share of a lasting output from the muscles, not from its past.
_FROM_MUSCLES = 0.5
_RIDGE_PER_SAMPLE = 0.1
_FIRMLY = 1e3
# Errors that differ by less than this share of the output count as alike.
_RESOLUTION = 0.13
_SPECTRAL_RESOLUTION = 0.08  # The same for the spectrum's scale.
_SPECTRAL_FRAMES = 20
_POWERS_TRIED = (0.25, 0.375, 0.5, 0.625, 0.75)
_GRID_POINTS = 512
_LEAST_DENSITY = 1e-9


@dataclass(frozen=True, eq=False)
class ArmaxBaseline:
    """Inputs and output are shifted by ``centres`` and divided by ``scales``; the output is last.

    Attributes:
        fresh_errors: From held-out folds, since errors in the fitted data are too small.
        resolution: The least smoothing of the errors' densities.
        cycle_frames: Errors are averaged over so many. In a movement, fatigue shows only in the
            working part of each cycle, and the rest would hide it.
        fresh_spectrum: The fresh values of ``_spectral_scales``, if the index follows them.
    """

    inputs: Inputs
    centres: Floats
    scales: Floats
    model: Armax
    fresh_errors: Floats
    resolution: float
    cycle_frames: int
    fresh_spectrum: Floats | None = None

    @classmethod
    def fitted(cls, fresh: Frames, recipe: Recipe, grip: float) -> "ArmaxBaseline":
        """``grip`` is an isometric output's distance from rest."""
        tried = [cls._fitted_to(each, fresh, recipe, grip) for each in _candidates(recipe, fresh)]
        return min(tried, key=lambda b: b.model.errors(*b.signals(fresh))[fresh.is_sound].std())

    @classmethod
    def _fitted_to(
        cls, inputs: Inputs, fresh: Frames, recipe: Recipe, grip: float
    ) -> "ArmaxBaseline":
        is_paper, is_sound = recipe.preset == "paper", fresh.is_sound
        table = np.column_stack([inputs.of(fresh.features), fresh.output])
        centres = table[is_sound].mean(axis=0)
        scales = np.ptp(table[is_sound], axis=0) if is_paper else table[is_sound].std(axis=0)
        if not is_paper and recipe.task == "isometric":
            scales[-1] = max(abs(grip), scales[-1])
        scales[scales == 0] = 1
        scaled = (table - centres) / scales
        y, u = scaled[:, -1], scaled[:, :-1]
        levels = np.r_[centres[:-1], grip] / scales
        if recipe.task == "repetitive":
            levels[-1] = -_resting_position(y[is_sound], u[is_sound])
        penalty = None if is_paper else _physiology(recipe, len(y), levels)

        folds = np.arange(len(y)) * _FOLDS // len(y)
        scored = is_sound & (np.arange(len(y)) >= recipe.orders.history)
        held_out = np.zeros(len(y))
        for k in range(_FOLDS):
            model = fit_armax(y, u, recipe.orders, penalty, scored & (folds != k))
            held_out[folds == k] = model.errors(y, u)[folds == k]
        model = fit_armax(y, u, recipe.orders, penalty, scored)
        if is_paper:
            return cls(inputs, centres, scales, model, held_out[scored], 0.0, 1)
        cycle = _cycle_frames(y, recipe) if recipe.task == "repetitive" else 1
        resolution = _RESOLUTION * max(abs(levels[-1]), 1) * abs(model.a.sum() / model.c.sum())
        errors = _averaged(held_out[scored], cycle)
        spectrum = None if recipe.preset == "amplitude" else _spectral_scales(fresh, cycle)
        return cls(inputs, centres, scales, model, errors, float(resolution), cycle, spectrum)

    def signals(self, frames: Frames) -> tuple[Floats, Floats]:
        table = np.column_stack([self.inputs.of(frames.features), frames.output])
        scaled = (table - self.centres) / self.scales
        return scaled[:, -1], scaled[:, :-1]

    def diagnose(self, frames: Frames) -> Diagnostics:
        return self.model.diagnose(*self.signals(frames))

    def distances(self, frames: Frames, lead: int) -> tuple[float, float]:
        """FSI and KL of the frames after the first ``lead``, which only settle the predictor.

        They are those of the joint distribution of errors and spectrum, taken as independent.
        Summed in one prediction, a falling frequency could cancel a change of amplitude.
        """
        lead = max(lead, self.model.orders.history)
        errors = self.model.errors(*self.signals(frames))[lead:][frames.is_sound[lead:]]
        index, divergence = distances(
            self.fresh_errors, _averaged(errors, self.cycle_frames), self.resolution
        )
        if self.fresh_spectrum is None:
            return index, divergence
        spectrum = _spectral_scales(frames[lead:], self.cycle_frames)
        shift, more = distances(self.fresh_spectrum, spectrum, _SPECTRAL_RESOLUTION)
        return 1 - (1 - index) * (1 - shift), divergence + more

    def to_dict(self) -> dict[str, Any]:
        fields = {**vars(self.inputs), **vars(self), **vars(self.model)}
        del fields["inputs"], fields["model"]
        return {key: np.asarray(value).tolist() for key, value in fields.items()}

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "ArmaxBaseline":
        def array(key: str) -> Floats:
            return np.array(fields[key], dtype=float)

        def optional(key: str) -> Floats | None:
            return None if fields[key] is None else array(key)

        return cls(
            inputs=Inputs(float(fields["power"]), optional("synergies")),
            centres=array("centres"),
            scales=array("scales"),
            model=Armax(array("a"), array("b"), array("c")),
            fresh_errors=array("fresh_errors"),
            resolution=float(fields["resolution"]),
            cycle_frames=int(fields["cycle_frames"]),
            fresh_spectrum=optional("fresh_spectrum"),
        )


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


def _candidates(recipe: Recipe, fresh: Frames) -> list[Inputs]:
    match recipe.preset:
        case "paper":
            return [Inputs(1.0)]
        case "nonlinear":
            return [Inputs(power) for power in _POWERS_TRIED]
        case "default" | "synergies" if fresh.features.shape[1] > 1:
            return [Inputs(0.5, synergies_of(np.sqrt(fresh.features[fresh.is_sound, :, 0])))]
    return [Inputs(0.5)]


def _spectral_scales(frames: Frames, cycle_frames: int) -> Floats:
    """The logarithm of the spectrum's scale, over the muscles and a second or a cycle.

    Fatigue compresses the spectrum, which lowers the logarithms of the mean frequency and of the
    second moment's root, and the entropy, all by the same amount. So each counts a third.
    """
    energy, frequency, moment, entropy = frames.features[frames.is_sound].transpose(2, 1, 0)
    frequency = frequency.clip(1)
    scales = (np.log(frequency) + np.log(np.maximum(moment, frequency**2)) / 2 + entropy) / 3
    count = max(cycle_frames, _SPECTRAL_FRAMES)
    # Weighted, since an idle muscle's spectrum is that of the noise.
    means = [
        _averaged(weights * each, count) / _averaged(weights, count)
        for weights, each in zip(np.sqrt(energy) + 1e-300, scales, strict=True)
    ]
    return np.asarray(np.mean(means, axis=0))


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
    gets no lasting effect here: it has a distribution of its own.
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
