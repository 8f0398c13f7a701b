"""What a calibration found, and what is wrong with it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from myogauge._core.recording import Floats

from . import baseline
from .dynamics import RATE_HZ
from .limits import PHYSIOLOGICAL_N_CM2
from .model import TrunkModel
from .output_error import Fit
from .prediction import load_of, scores
from .trials import Series

_DIRECTIONS = {"x": "flexion and extension", "y": "bending to both sides", "z": "twisting"}
_LEAST_AXIS_SHARE = 0.1
_LEAST_ENVELOPE_DEVIATION = 0.03
_POOR_CV = 0.5


def input_covariance(series: Sequence[Series], unit_moments: Floats) -> Floats:
    """Of the paper's inputs, each an envelope times its muscle's unit moment."""
    return np.asarray(_envelope_covariance(series) * (unit_moments @ unit_moments.T))


def describe(model: TrunkModel, fit: Fit, series: Sequence[Series]) -> dict[str, Any]:
    def by_muscle(values: Any) -> dict[str, Any]:
        return dict(zip(model.names, values, strict=True))

    loads = [load_of(model, each) for each in series]
    measured = _measured(model, series)
    cv, cv_by_axis, r2 = scores(_joined([load.moments_nm for load in loads]), measured)
    areas, dynamics = [muscle.pcsa_cm2 for muscle in model.muscles], model.dynamics
    frequency_hz, damping = dynamics.oscillation or (None, None)
    covariances = {
        "envelope_correlations": _envelope_covariance(series),
        "input_correlations": input_covariance(series, model.unit_moments[:, model.axis_places]),
    }
    return {
        "axes": model.axes,
        "stress_n_cm2": by_muscle(model.stresses_n_cm2),
        "stress_error_n_cm2": by_muscle(fit.errors.tolist()),
        "force_n": by_muscle((fit.stresses * areas).tolist()),
        "force_error_n": by_muscle((fit.errors * areas).tolist()),
        "time_constants_s": dynamics.time_constants_s,
        "natural_frequency_hz": frequency_hz,
        "damping": damping,
        "delay_s": dynamics.delay_steps / RATE_HZ,
        "cutoff_hz": dynamics.cutoff_hz,
        "modal_shares": dynamics.modal_shares,
        "cv": cv,
        "cv_by_axis": cv_by_axis,
        "r2": r2,
        **{k: by_muscle(map(by_muscle, _correlations(c).tolist())) for k, c in covariances.items()},
        "warnings": [
            *_stress_warnings(model),
            *_excitation_warnings(model, series, measured),
            *_fit_warnings(cv),
        ],
    }


def of_baseline(model: TrunkModel, series: Sequence[Series]) -> dict[str, Any]:
    """One gain on the mean EMG, scored as the model is."""

    def cv(fitted_on: Sequence[Series], scored_on: Sequence[Series]) -> float | None:
        lines = baseline.fit(model, fitted_on)
        predicted = _joined([baseline.moments_of(lines, model, each) for each in scored_on])
        return scores(predicted, _measured(model, scored_on))[0]

    left_out = series if len(series) > 1 else ()
    held_out = [cv([s for s in series if s is not each], [each]) for each in left_out]
    return {
        "baseline_nm": baseline.fit(model, series),
        "baseline_cv": cv(series, series),
        "baseline_held_out_cv": _mean_of_known(held_out),
    }


def criteria(
    whole: TrunkModel, alone: Sequence[TrunkModel], held_out_cvs: Sequence[float | None]
) -> dict[str, Any]:
    """``alone`` are fits to single trials. Variation is their deviation over their mean."""
    variations = None
    if alone:
        stresses = np.array([each.stresses_n_cm2 for each in alone])
        variations = stresses.std(axis=0, ddof=1) / np.maximum(abs(stresses).mean(axis=0), 1e-9)
    return {
        "variation": None
        if variations is None
        else dict(zip(whole.names, variations.tolist(), strict=True)),
        "mean_variation": None if variations is None else float(variations.mean()),
        "negative_stresses": sum(stress < 0 for stress in whole.stresses_n_cm2),
        "physiological_stresses": len(whole.muscles) - len(whole.unphysiological),
        "held_out_cv": _mean_of_known(held_out_cvs),
    }


def _mean_of_known(cvs: Sequence[float | None]) -> float | None:
    known = [cv for cv in cvs if cv is not None]
    return float(np.mean(known)) if known else None


def _measured(model: TrunkModel, series: Sequence[Series]) -> dict[str, Floats]:
    moments = np.vstack([each.moments_nm for each in series]).T[model.axis_places]
    return {f"M{axis}": moment for axis, moment in zip(model.axes, moments, strict=True)}


def _joined(trials: Sequence[Mapping[str, Floats]]) -> dict[str, Floats]:
    return {name: np.hstack([each[name] for each in trials]) for name in trials[0]}


def _fit_warnings(cv: float | None) -> Iterator[str]:
    if cv and cv > _POOR_CV:
        yield "The model explains the moments poorly. Check --map, the signs and --align."


def _stress_warnings(model: TrunkModel) -> Iterator[str]:
    low, high = PHYSIOLOGICAL_N_CM2
    stresses = dict(zip(model.names, model.stresses_n_cm2, strict=True))
    if negative := [name for name, stress in stresses.items() if stress < 0]:
        yield (
            f"The stress of {', '.join(negative)} is negative, but a muscle can only pull. "
            "Try model III, or --non-negative."
        )
    if outside := model.unphysiological:
        yield (
            f"The stress of {', '.join(outside)} is not physiological: it lies outside "
            f"{low:g}-{high:g} N/cm². The model may still predict moments, but do not trust its "
            "muscle forces or disc load."
        )


def _excitation_warnings(
    model: TrunkModel, series: Sequence[Series], measured: dict[str, Floats]
) -> Iterator[str]:
    deviations = {name[1]: float(np.nanstd(values)) for name, values in measured.items()}
    for axis, deviation in deviations.items():
        if deviation < _LEAST_AXIS_SHARE * max(deviations.values()):
            yield f"The trials hardly excite M{axis}. Add {_DIRECTIONS[axis]}, or use --axes."
    spreads = np.sqrt(_envelope_covariance(series).diagonal())
    for group in dict.fromkeys(muscle.group for muscle in model.muscles):
        members = [k for k, muscle in enumerate(model.muscles) if muscle.group == group]
        if spreads[members].max() < _LEAST_ENVELOPE_DEVIATION:
            names = ", ".join(model.names[k] for k in members)
            yield f"The trials hardly excite {names}, so that stress is a guess. Add a task for it."


def _envelope_covariance(series: Sequence[Series]) -> Floats:
    envelopes = np.vstack([each.envelopes for each in series])
    return np.atleast_2d(np.cov(envelopes[np.isfinite(envelopes).all(axis=1)].T))


def _correlations(covariance: Floats) -> Floats:
    deviations = np.sqrt(covariance.diagonal()).clip(1e-12)
    return np.asarray(covariance / np.outer(deviations, deviations))
