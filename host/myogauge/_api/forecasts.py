"""Fitting forecasts, and calibrating a person for holds."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Literal, Unpack

from myogauge._core.files import PathLike
from myogauge._io.sources import ReadOptions
from myogauge._methods.forecasting import calibration, endurance, holds, reps, strength
from myogauge._methods.forecasting.cycles import cycles as cycles_of
from myogauge._methods.forecasting.trials import Trial
from myogauge._session.offline.labels import labels_of
from myogauge_shared.forecasts import HoldModel, PolesModel, RepsModel

from .checks import check, public
from .recordings import RecordingLike, as_recording, each_of
from .settings import AnySettings, Profile, own_profile

Trials = Trial | RecordingLike | Iterable[Trial | RecordingLike]

check_band = public(endurance.check_band)
cycles = public(cycles_of)
endurance_time_s = public(endurance.endurance_time_s)


@public
def fit_reps(
    trials: Trials,
    name: str,
    settings: AnySettings | None = None,
    *,
    predictor: Literal["features", "paper"] = "features",
    labels: PathLike | None = None,
    **reading: Unpack[ReadOptions],
) -> RepsModel | PolesModel:
    """Fit a forecast of the repetitions left to sets that ended in failure.

    Args:
        trials: At least six sets, or one if a model is being adapted: a folder, or a list of
            recordings or of ``Trial``. A file's name starts with its person, as in anna_1.csv.
        name: The model's name.
        settings: The band and mains. If they have a model, it is adapted to these sets' person.
        predictor: "features" weighs timing, spectrum, amplitude and poles. "paper" is that of
            Byerly et al., "Prediction of muscle performance during dynamic repetitive exercise".
        labels: A table with the columns file, person and reps_at_failure, for the files.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        The model. Its ``about`` has the cross-validated error beside that of counting alone.

    Raises:
        InputError: There are too few sets, or a recording has none.

    Example:
        >>> files = [f"{person}_{k}.csv" for person in ("anna", "ben", "cleo") for k in (1, 2)]
        >>> myogauge.fit_reps(files, "press").about["people"]
        3
    """
    sets = _labelled(trials, labels, reading, is_one_person=bool(settings and settings.model))
    return reps.fit_reps(sets, name, settings, predictor=predictor)


@public
def fit_hold(
    trials: Trials,
    name: str,
    settings: AnySettings | None = None,
    *,
    labels: PathLike | None = None,
    **reading: Unpack[ReadOptions],
) -> HoldModel:
    """Fit a forecast of the time left to holds to exhaustion at one relative load.

    Args:
        trials: At least six holds, given as for ``fit_reps``.
        name: The model's name.
        settings: The band and mains.
        labels: A table with the columns file and person, for the files.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        The model. Its ``about`` has the cross-validated errors beside those of the mean time.

    Raises:
        InputError: There are too few holds, or a recording has none.

    Example:
        >>> myogauge.fit_hold(["spent.csv", "hold.csv"] * 3, "grip").about["holds"]
        6
    """
    return holds.fit_hold(_labelled(trials, labels, reading), name, settings)


@public
def calibrate(
    person: str,
    levels: Trials = (),
    maximal: Trials = (),
    exhaustion: Trials = (),
    settings: AnySettings | None = None,
    *,
    mvc: float | None = None,
    joint: str = "general",
    **reading: Unpack[ReadOptions],
) -> Profile:
    """Calibrate each EMG channel, so that a change of force is not read as fatigue.

    Each group is a recording, a ``Trial``, a folder, or a list of these.

    Args:
        person: The profile's name.
        levels: Short holds of a fresh muscle at three forces or more, in any number of
            recordings. Each has a force channel, or is a ``Trial`` with a ``load``.
        maximal: Maximal efforts. The strongest second is the MVC, unless ``mvc`` gives it.
        exhaustion: Holds to exhaustion, which make the index reach 1 and give the endurance.
        settings: The band and mains.
        mvc: The maximal force in the sensor's unit, if it is known.
        joint: Whose published curve says how endurance changes with force: see
            ``endurance_time_s``.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        The profile. Its ``about`` has the fits' quality and warnings.

    Raises:
        InputError: There are too few steady forces, or the recordings do not match.

    Example:
        >>> profile = myogauge.calibrate("anna", "ladder.csv", "max.csv", "spent.csv")
        >>> analysis = myogauge.analyze("hold.csv", myogauge.Settings(profile=profile))
    """
    steps, maxima, spent = (_trials(group, reading) for group in (levels, maximal, exhaustion))
    return own_profile(
        calibration.calibrate(person, steps, maxima, spent, settings, mvc=mvc, joint=joint)
    )


@public
def check_electrodes(
    recording: RecordingLike, settings: AnySettings, **reading: Unpack[ReadOptions]
) -> dict[str, calibration.Reference]:
    """Check that the electrodes have not moved since a calibration.

    Args:
        recording: Five seconds of a steady hold with a fresh muscle.
        settings: With the profile, and the load if no sensor measures it.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        For each muscle, ``ea_ratio`` and ``mf_ratio`` to what is expected, and ``has_moved``.

    Raises:
        InputError: The profile has no curves, or there is no steady hold at a calibrated force.

    Example:
        >>> profile = myogauge.calibrate("anna", "ladder.csv", "max.csv")
        >>> settings = myogauge.Settings(profile=profile)
        >>> myogauge.check_electrodes("check.csv", settings)["synthetic"].has_moved
        False
    """
    return calibration.check_electrodes(as_recording(recording, **reading), settings)


@public
def estimate_strength(
    trials: Trial | Iterable[Trial],
    settings: AnySettings,
    curve: str = "general",
    **reading: Unpack[ReadOptions],
) -> strength.Strength:
    """Extrapolate each hold to exhaustion, and ask a published curve what force lasts so long.

    Args:
        trials: Holds of a fresh muscle, each with its ``load`` in any one unit. They need not go
            on to exhaustion, but one that is too short or hardly tires is left out with a warning.
        settings: With a hold model, which says how EA and MF drift on the way to exhaustion.
        curve: As for ``endurance_time_s``.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        ``mvc`` in the loads' unit, with an 80 % range from ``low`` to ``high``. ``coverage`` is how
        often that range held on holds that the model had not seen.

    Raises:
        InputError: A load or the model is missing, or no hold says more than that it was held.

    Example:
        >>> hold = myogauge.Trial("hold.csv", load=150)
        >>> myogauge.estimate_strength(hold, myogauge.Settings(model="biceps-hold")).mvc > 150
        True
    """
    return strength.estimate_strength(_trials(trials, reading), settings, curve)


def _trials(given: Trials, reading: ReadOptions) -> list[Trial]:
    trials = []
    for each in each_of(given):
        trial = each if isinstance(each, Trial) else Trial(each, _name_of(each))
        check("load", trial.load, float | None)
        check("reps_at_failure", trial.reps_at_failure, int | None)
        trials.append(replace(trial, recording=as_recording(trial.recording, **reading)))
    return trials


def _labelled(
    given: Trials, table: PathLike | None, reading: ReadOptions, is_one_person: bool = False
) -> list[Trial]:
    sources = each_of(given)
    files = [each for each in sources if isinstance(each, Path)]
    known = labels_of(files, Path(table) if table else None)
    trials = []
    for source, trial in zip(sources, _trials(sources, reading), strict=True):
        if isinstance(source, Path):
            person, total = known[source]
            trial = replace(trial, person="" if is_one_person else person, reps_at_failure=total)
        trials.append(trial)
    return trials


def _name_of(source: object) -> str:
    return source.name if isinstance(source, Path) else "recording"
