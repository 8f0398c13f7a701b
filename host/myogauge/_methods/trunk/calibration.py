"""Calibrating a trunk model on tasks with known moments."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats, Recording

from . import findings
from .dynamics import RATE_HZ
from .geometry import AXES, Muscle, load_geometry
from .model import TrunkModel
from .output_error import DELAYS_STEPS, Fit, Problem
from .prediction import check_units, load_of
from .spoiled import maximal_levels, sound_trials
from .trials import Series, TrunkTrial, channel_for, emg_channels, series_of

Structure = Literal["I", "II", "III"]
STRUCTURES: tuple[Structure, ...] = ("I", "II", "III")

_KEPT_VARIANCE = 0.95
_SHORTEST_S = 3


def calibrate_trunk(
    trials: Sequence[TrunkTrial | Recording],
    maximal: Sequence[Recording] | None,
    structure: Structure = "III",
    *,
    axes: str | None = None,
    order: int = 2,
    delay_s: float | None = None,
    non_negative: bool = False,
    mapping: Mapping[str, str] | None = None,
    geometry: Sequence[Muscle] | None = None,
    compare: bool = False,
) -> TrunkModel:
    """After Thelen et al., 1994. With no ``maximal``, the EMG is normalised envelopes already."""
    _check_choices(structure, axes, order, delay_s, non_negative)
    tasks = [each if isinstance(each, TrunkTrial) else TrunkTrial(each) for each in trials]
    mapping = dict(mapping or {})
    muscles = _muscles_in(tasks, geometry or load_geometry(), mapping)
    names = [muscle.name for muscle in muscles]
    levels, unit, left_out = (
        (None, None, []) if maximal is None else maximal_levels(maximal, muscles, mapping)
    )
    series = [series_of(task, muscles, mapping, levels) for task in tasks]
    tasks, series, notes = sound_trials(tasks, series)
    left_out += notes
    axes = _measured_axes(series, tasks, axes)
    delays = DELAYS_STEPS if delay_s is None else [round(delay_s * RATE_HZ)]

    def fitted(
        some: Sequence[Series], kind: Structure, steps: Sequence[int]
    ) -> tuple[TrunkModel, Fit]:
        places = [AXES.index(axis) for axis in axes]
        units = np.array([muscle.unit_moment[places] for muscle in muscles])
        basis = _basis(kind, muscles, findings.input_covariance(some, units))
        pairs = [(each.envelopes, each.moments_nm[:, places]) for each in some]
        fit = Problem(pairs, units, basis, non_negative and kind != "II").solve(order, steps)
        stresses, offsets = tuple(fit.stresses.tolist()), tuple(fit.offsets_nm.tolist())
        return TrunkModel(
            muscles, stresses, fit.dynamics, axes, offsets, levels, unit, mapping
        ), fit

    def judged(kind: Structure, whole: TrunkModel) -> dict[str, Any]:
        """The paper's criteria: repeatability, feasibility, and accuracy on other tasks."""
        steps, several = [whole.dynamics.delay_steps], len(series) > 1
        alone = [fitted([each], kind, steps)[0] for each in series if several]
        held_out = [
            load_of(fitted(series[:k] + series[k + 1 :], kind, steps)[0], each).cv
            for k, each in enumerate(series if several else ())
        ]
        return findings.criteria(whole, alone, held_out)

    model, fit = fitted(series, structure, delays)
    for task in tasks:
        check_units(model, emg_channels(task.recording, names, mapping, task.name))
    about: dict[str, Any] = {
        "model": structure,
        **findings.describe(model, fit, series),
        **judged(structure, model),
        **findings.of_baseline(model, series),
        "left_out": left_out,
    }
    about["warnings"] = [*left_out, *about["warnings"]]
    if compare:
        about["comparison"] = {k: judged(k, fitted(series, k, delays)[0]) for k in STRUCTURES}
    return replace(model, about=about)


def _check_choices(
    structure: str, axes: str | None, order: int, delay_s: float | None, non_negative: bool
) -> None:
    if structure not in STRUCTURES or order not in (1, 2):
        raise InputError(f"The model is {structure} of order {order}. Choose I, II or III; 1 or 2.")
    if axes is not None and not (axes and set(axes) <= set(AXES)):
        raise InputError(f"The axes are '{axes}'. Give some of xyz, such as x.")
    if delay_s is not None and not 0 <= delay_s <= 0.5:
        raise InputError(f"The delay is {delay_s:g} s. Give 0 to 0.5.")
    if non_negative and structure == "II":
        raise InputError("Model II cannot be kept non-negative. Choose model I or III.")


def _muscles_in(
    tasks: Sequence[TrunkTrial], geometry: Sequence[Muscle], mapping: Mapping[str, str]
) -> tuple[Muscle, ...]:
    names = [muscle.name for muscle in geometry]
    if not tasks:
        raise InputError("There is no trial to calibrate on. Give at least one.")
    if unknown := set(mapping) - {*names, "Mx", "My", "Mz"}:
        raise InputError(f"--map names '{min(unknown)}'. Choose Mx, My, Mz or: {' '.join(names)}.")
    first = tasks[0].recording
    found = [m for m in geometry if m.name in mapping or channel_for(first, m.name, {}) is not None]
    if not found:
        raise InputError(
            f"{tasks[0].name} has none of the muscles {' '.join(names)}. Say which channel is "
            f"which, as in --map {names[0]}={first.channels[0].name}."
        )
    return tuple(found)


def _measured_axes(
    series: Sequence[Series], tasks: Sequence[TrunkTrial], wanted: str | None
) -> str:
    present = np.all([np.isfinite(each.moments_nm).any(axis=0) for each in series], axis=0)
    places = [k for k, axis in enumerate(AXES) if (axis in wanted if wanted else present[k])]
    for each, task in zip(series, tasks, strict=True):
        moments = each.moments_nm[:, places or [0]]
        if not np.isfinite(moments).any(axis=0).all():
            raise InputError(
                f"{task.name} lacks a moment. Name its columns Mx, My and Mz, use --map or "
                "--moments, or choose fewer --axes."
            )
        rows = np.isfinite(np.hstack([each.envelopes, moments])).all(axis=1)
        if rows.sum() < _SHORTEST_S * RATE_HZ or not np.ptp(moments[rows], axis=0).any():
            raise InputError(
                f"{task.name} has under {_SHORTEST_S} s with every muscle and a changing moment. "
                "Leave it out, or leave out an empty channel with --emg."
            )
        if not np.ptp(each.envelopes[rows], axis=0).any():
            raise InputError(f"{task.name} has EMG that never changes. Check the electrodes.")
    return "".join(AXES[k] for k in places)


def _basis(structure: Structure, muscles: Sequence[Muscle], covariance: Floats) -> Floats:
    if structure == "I":
        return np.eye(len(muscles))
    if structure == "III":
        groups = dict.fromkeys(muscle.group for muscle in muscles)
        return np.array([[muscle.group == group for group in groups] for muscle in muscles], float)
    variances, components = np.linalg.eigh(covariance)
    shares = np.cumsum(variances[::-1]) / variances.sum()
    return np.asarray(components[:, ::-1][:, : np.searchsorted(shares, _KEPT_VARIANCE) + 1])
