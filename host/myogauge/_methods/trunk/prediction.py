"""From envelopes to moments, muscle forces and the load on the disc."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from scipy import constants, ndimage

from myogauge._core.errors import InputError
from myogauge._core.presenting import Presentable
from myogauge._core.recording import Channel, Floats, Recording
from myogauge._core.resampling import bridged
from myogauge._methods.quality import Doubt

from . import baseline
from .dynamics import RATE_HZ, UNKNOWN_STATE_S
from .limits import NIOSH_LIMIT_N, Verdict, check_mass, verdict_of
from .model import TrunkModel
from .screening import Screening
from .trials import Series, TrunkTrial, emg_channels, series_of

_WEIGHTLESS = "The upper body's weight is not in the compression. Give --upper-mass to add it."


@dataclass(frozen=True, eq=False)
class TrunkLoad(Presentable):
    """A task's series at 100 Hz, NaN where EMG was missing and could not be estimated.

    Its table is "series", and its figures "load" and "moments".

    Attributes:
        t_s: Seconds from the first sample.
        moments_nm, measured_nm: "Mx", "My" and "Mz" in N·m, as far as model and trial have them.
        forces_n: Each muscle's, in N. A negative one counts as none in the disc's load.
        co_contraction: The share of the muscles' moments that cancels out.
        compression_n: Along the spine, in N.
        shear_n: Across the disc, in whatever direction, in N.
        cv: RMS error over RMS net moment, if moments were measured.
        cv_by_axis: Each moment's part of that.
        r2: Each measured moment's R².
        warnings: What is in doubt, in sentences.
        compression_range_n: The least and the most that it could have been, in N, whatever the
            doubtful channels did. None if they leave it in no doubt.
        doubts: Each has a ``channel``, a ``flag``, and its ``start_s`` and ``end_s`` in seconds.
        estimated: The muscles that were lost for a time, and taken from their groups.
        mains_hz: The hum that was removed, by channel, in Hz.
        baseline_cv: The CV of one gain on the back muscles' mean EMG.

    Example:
        >>> myogauge.predict_trunk("back.json", "task3.csv").plot("moments").savefig("task.png")
    """

    t_s: Floats
    moments_nm: Mapping[str, Floats]
    measured_nm: Mapping[str, Floats]
    forces_n: Mapping[str, Floats]
    co_contraction: Floats
    compression_n: Floats
    shear_n: Floats
    cv: float | None
    cv_by_axis: Mapping[str, float]
    r2: Mapping[str, float | None]
    warnings: tuple[str, ...]
    compression_range_n: tuple[Floats, Floats] | None = None
    doubts: tuple[Doubt, ...] = ()
    estimated: tuple[str, ...] = ()
    mains_hz: Mapping[str, int] = field(default_factory=dict)
    baseline_cv: float | None = None

    @property
    def peak_range_n(self) -> tuple[float, float]:
        """The least and the most that the peak compression could have been, in N."""
        least, most = self.compression_range_n or (self.compression_n, self.compression_n)
        return float(np.nanmax(least)), float(np.nanmax(most))

    @property
    def verdict(self) -> Verdict:
        """Either "over" or "under" NIOSH's limit, or "undecided" if a doubt leaves both open."""
        return verdict_of(*self.peak_range_n)

    def __repr__(self) -> str:
        return self._brief(
            duration_s=len(self.t_s) / RATE_HZ,
            peak_compression_n=self.to_dict()["peak_compression_n"],
            verdict=self.verdict,
            cv=self.cv,
            warnings=len(self.warnings),
        )

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {
            "verdict": self.verdict,
            "cv": self.cv,
            "baseline_cv": self.baseline_cv,
            "cv_by_axis": self.cv_by_axis,
            "r2": {name: self.r2.get(name) for name in ("Mx", "My", "Mz")},
            "peak_compression_n": float(np.nanmax(self.compression_n)),
            "peak_compression_range_n": list(self.peak_range_n),
            "peak_shear_n": float(np.nanmax(self.shear_n)),
            "limit_n": NIOSH_LIMIT_N,
            "over_limit_s": float(np.sum(self.compression_n > NIOSH_LIMIT_N) / RATE_HZ),
            "mean_co_contraction": float(np.nanmean(self.co_contraction)),
            "peak_moments_nm": {k: float(np.nanmax(abs(m))) for k, m in self.moments_nm.items()},
            "peak_forces_n": {k: float(np.nanmax(force)) for k, force in self.forces_n.items()},
            "doubts": [asdict(doubt) for doubt in self.doubts],
            "estimated": list(self.estimated),
            "mains_hz": dict(self.mains_hz),
            "warnings": self.warnings,
        }


def predict_trunk(
    model: TrunkModel,
    trial: TrunkTrial | Recording,
    mapping: Mapping[str, str] | None = None,
    upper_mass_kg: float = 0.0,
) -> TrunkLoad:
    """Apply a model, and score it where the trial has moments."""
    check_mass(upper_mass_kg, "upper body")
    trial = trial if isinstance(trial, TrunkTrial) else TrunkTrial(trial)
    mapping = {**model.mapping, **(mapping or {})}
    check_units(model, emg_channels(trial.recording, model.names, mapping, trial.name))
    series = series_of(trial, model.muscles, mapping, model.maximal_levels)
    if not np.isfinite(series.envelopes).all(axis=1).any():
        raise InputError(f"{trial.name} never has every muscle at once. Check its channels.")
    return load_of(model, series, upper_mass_kg)


def check_units(model: TrunkModel, emg: Sequence[Channel]) -> None:
    for channel in emg if model.maximal_levels else ():
        if channel.unit != model.emg_unit:
            raise InputError(
                f"'{channel.name}' is in {channel.unit or 'no known unit'}, and the maximal "
                f"exertions in {model.emg_unit or 'no known unit'}. Give the same --unit."
            )


def load_of(model: TrunkModel, series: Series, upper_mass_kg: float = 0.0) -> TrunkLoad:
    stresses = model.dynamics.follow_known(series.envelopes) * model.stresses_n_cm2
    moments = stresses @ model.unit_moments[:, model.axis_places] + model.offsets_nm
    forces = stresses * [muscle.pcsa_cm2 for muscle in model.muscles]

    has_plates = bool(np.isfinite(series.forces_n).any())
    weight = np.array([0, 0, upper_mass_kg * constants.g])
    net = np.apply_along_axis(bridged, 0, series.forces_n) if has_plates else weight
    reaction = net - forces.clip(0) @ np.array([muscle.direction for muscle in model.muscles])
    gross = stresses.clip(0) @ np.linalg.norm(model.unit_moments, axis=1)
    left = np.linalg.norm(stresses.clip(0) @ model.unit_moments, axis=1)

    names = [f"M{axis}" for axis in model.axes]
    predicted = dict(zip(names, moments.T, strict=True))
    measured = dict(zip(names, series.moments_nm.T[model.axis_places], strict=True))
    measured = {name: values for name, values in measured.items() if np.isfinite(values).any()}
    net_n = net[..., 2]
    screening = _for_verdict(model, series.screening, net_n)
    is_open = screening.is_spoiled.any()
    simple = model.about.get("baseline_nm")
    # A calibration's spoiled trials did not reach the model, and say nothing of this one.
    left_out = model.about.get("left_out", ())
    inherited = [each for each in model.about.get("warnings", ()) if each not in left_out]
    weightless = [] if has_plates or upper_mass_kg else [_WEIGHTLESS]
    return TrunkLoad(
        np.arange(len(moments)) / RATE_HZ,
        predicted,
        measured,
        dict(zip(model.names, forces.T, strict=True)),
        (gross - left) / np.maximum(gross, 1e-9),
        reaction[:, 2],
        np.hypot(reaction[:, 0], reaction[:, 1]),
        *scores(predicted, measured),
        warnings=(*screening.warnings(), *inherited, *weightless),
        compression_range_n=_compression_range(model, screening, net_n) if is_open else None,
        doubts=tuple(screening.doubts()),
        estimated=screening.estimated,
        mains_hz=screening.mains_hz,
        baseline_cv=simple and scores(baseline.moments_of(simple, model, series), measured)[0],
    )


def _for_verdict(model: TrunkModel, screening: Screening, net_n: Floats) -> Screening:
    """Spikes that could be knocks are doubted only if they alone carry the load over the limit."""
    is_over = _compression_range(model, screening, net_n)[0] > NIOSH_LIMIT_N
    if not is_over.any():
        return screening
    reach = 2 * round(UNKNOWN_STATE_S * RATE_HZ)
    wary = screening.doubting_knocks(ndimage.maximum_filter1d(is_over, reach))
    return screening if _compression_range(model, wary, net_n)[0].max() > NIOSH_LIMIT_N else wary


def _compression_range(
    model: TrunkModel, screening: Screening, net_n: Floats
) -> tuple[Floats, Floats]:
    presses_cm2 = [-muscle.pcsa_cm2 * muscle.direction[2] for muscle in model.muscles]
    ends = [
        (model.dynamics.follow(envelopes) * model.stresses_n_cm2).clip(0) * presses_cm2
        for envelopes in (screening.least, screening.most)
    ]
    return net_n + np.minimum(*ends).sum(axis=1), net_n + np.maximum(*ends).sum(axis=1)


def scores(
    predicted: Mapping[str, Floats], measured: Mapping[str, Floats]
) -> tuple[float | None, dict[str, float], dict[str, float | None]]:
    """The paper's CV in total and for each axis, and R² for each axis."""
    truth = np.array(list(measured.values()))
    errors = truth - [predicted[name] for name in measured]
    rows = np.isfinite(errors).all(axis=0)
    if not (measured and truth[:, rows].any()):
        return None, {}, {}
    squares, truth = np.mean(errors[:, rows] ** 2, axis=1), truth[:, rows]
    power = np.mean(truth**2, axis=1).sum()
    by_axis = dict(zip(measured, np.sqrt(squares / power).tolist(), strict=True))
    r2 = {
        name: float(1 - square / variance) if variance > 1e-12 * power else None
        for name, square, variance in zip(measured, squares, truth.var(axis=1), strict=True)
    }
    return float(np.sqrt(squares.sum() / power)), by_axis, r2
