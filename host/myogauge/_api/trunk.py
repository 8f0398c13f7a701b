"""From trunk EMG to the load on the spine."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from myogauge._core.files import PathLike
from myogauge._io.sources import ReadOptions
from myogauge._methods.trunk import calibration, geometry, model, prediction
from myogauge._methods.trunk.geometry import Muscle
from myogauge._methods.trunk.model import TrunkModel
from myogauge._methods.trunk.plates import Stance
from myogauge._methods.trunk.trials import TrunkTrial, without_unchosen_muscles

from .checks import check, public
from .recordings import RecordingLike, as_recording, each_of, is_path

load_geometry = public(geometry.load_geometry)
load_trunk_model = public(model.load_trunk_model)


@public
def calibrate_trunk(
    trials: TrunkTrial | RecordingLike | Iterable[TrunkTrial | RecordingLike],
    maximal: RecordingLike | Iterable[RecordingLike] | None,
    structure: calibration.Structure = "III",
    *,
    axes: str | None = None,
    order: int = 2,
    delay_s: float | None = None,
    non_negative: bool = False,
    mapping: Mapping[str, str] | None = None,
    geometry: Sequence[Muscle] | None = None,
    compare: bool = False,
    **reading: Unpack[ReadOptions],
) -> TrunkModel:
    """Fit each muscle's stress and their shared dynamics, after Thelen et al., 1994.

    Args:
        trials: Exertions in all directions: a folder, or a list of recordings or of
            ``TrunkTrial``. Whichever muscles the first one has are used.
        maximal: Maximal exertions in raw EMG, or None if the EMG is normalised envelopes already.
        structure: "I" leaves every stress free, "II" keeps the principal components with 95 % of
            the inputs' variance, and "III" ties the stresses of each group.
        axes: Some of "xyz". By default, those that the trials have moments about.
        order: Of the lag from EMG to stress: 1 or 2.
        delay_s: From EMG to stress, in seconds. By default the best of 0 to 0.03.
        non_negative: Whether to let no muscle push.
        mapping: The files' name for a muscle or moment, as in {"Mx": "-flexion"}.
        geometry: From ``load_geometry``. By default, the paper's.
        compare: Whether to also judge all three structures by the paper's three criteria.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        The model. Its ``about`` has the stresses' errors, the fit's quality and warnings.

    Raises:
        InputError: A trial lacks a muscle or a changing moment, or a choice is out of range.

    Example:
        >>> maximal = [f"mve{k}.csv" for k in range(1, 7)]
        >>> myogauge.calibrate_trunk(["task1.csv", "task2.csv"], maximal).about["cv"] < 0.2
        True
    """
    return calibration.calibrate_trunk(
        [_trial(each, reading) for each in each_of(trials)],
        None if maximal is None else [as_recording(each, **reading) for each in each_of(maximal)],
        structure,
        axes=axes,
        order=order,
        delay_s=delay_s,
        non_negative=non_negative,
        mapping=mapping,
        geometry=geometry,
        compare=compare,
    )


@public
def predict_trunk(
    model: TrunkModel | PathLike,
    trial: TrunkTrial | RecordingLike,
    mapping: Mapping[str, str] | None = None,
    upper_mass_kg: float = 0.0,
    **reading: Unpack[ReadOptions],
) -> prediction.TrunkLoad:
    """Apply a model, and score it where the trial has moments.

    Args:
        model: From ``calibrate_trunk``, or its file.
        trial: A ``TrunkTrial``, or anything that ``as_recording`` takes.
        mapping: The trial's names for muscles and moments, where they are not the calibration's.
        upper_mass_kg: The upper body with what it carries, in kg. Force plates make it needless.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        The moments, the muscles' forces and the load on the disc.

    Raises:
        InputError: The trial lacks one of the model's muscles, or has it in another unit.

    Example:
        >>> myogauge.predict_trunk("back.json", "task3.csv", upper_mass_kg=40).r2["Mx"] > 0.9
        True
    """
    fitted = model if isinstance(model, TrunkModel) else load_trunk_model(model)
    return prediction.predict_trunk(fitted, _trial(trial, reading), mapping, upper_mass_kg)


def _trial(given: Any, reading: ReadOptions) -> TrunkTrial:
    name = str(given) if is_path(given) else "trial"
    trial = given if isinstance(given, TrunkTrial) else TrunkTrial(given, name)
    check("align", trial.align, str | float)
    check("stance", trial.stance, Stance | None)
    recording = as_recording(trial.recording, **reading)
    return replace(
        trial,
        recording=without_unchosen_muscles(recording) if reading.get("emg") else recording,
        moments=None if trial.moments is None else as_recording(trial.moments),
    )
