"""What each kind of protocol ends in: a saved file, and a few sentences about it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.files import unused_path, write_document
from myogauge._core.findings import findings
from myogauge._core.results import Analysis, Window
from myogauge._io.export.tables import table_of, write_table
from myogauge._io.readers import read
from myogauge._io.saving import save
from myogauge._methods.forecasting import calibration
from myogauge._methods.forecasting.plateaus import strongest_second, zero_and_sign
from myogauge._methods.forecasting.trials import Trial, measure
from myogauge._methods.fsi import sentences as fsi_sentences
from myogauge._methods.fsi.analysis import fsi
from myogauge._methods.trunk import sentences as trunk_sentences
from myogauge._methods.trunk.calibration import calibrate_trunk
from myogauge._methods.trunk.model import TrunkModel
from myogauge._methods.trunk.prediction import predict_trunk
from myogauge._methods.trunk.trials import TrunkTrial
from myogauge._session.offline.analysis import analyze_recording
from myogauge_shared.settings import Settings

from .protocol import COUNTDOWN_S, Step

FORMAT_VERSION = 1

_LEAST_CONTRAST = 5.0
_MOST_IN_FULL = 4


@dataclass(frozen=True)
class StepLogs:
    """The latest log of each step that has one."""

    folder: Path
    logs: list[tuple[Step, Path]]
    settings: Settings

    def of(self, *roles: str) -> list[Path]:
        return [path for step, path in self.logs if step.role in roles]

    def trials(self, role: str) -> list[Trial]:
        return [Trial(read(path), path.name) for path in self.of(role)]

    def new_path(self, stem: str, suffix: str) -> Path:
        return unused_path(self.folder / f"{stem}{suffix}")


def force_scale(done: StepLogs) -> tuple[float, float] | None:
    """The sensor's zero and MVC: from the maximal efforts so far, or else from the profile."""
    if done.of("maximal"):
        zero, _, peaks = _maximal_efforts(done)
        return zero, max(peaks, key=abs)
    profile = done.settings.profile
    return (profile.force_zero, profile.mvc) if profile and profile.mvc else None


def _electrodes(done: StepLogs) -> Iterator[str]:
    if not (done.of("rest") and done.of("contraction")):
        raise InputError("An electrode check needs a rest and a contraction. Add those steps.")
    rest, work = (_analysis_of(done.of(role)[-1]) for role in ("rest", "contraction"))
    found = {}
    for name, unit in rest.units.items():
        quiet, loud = (_during_work(each.windows[name]) for each in (rest, work))
        noise, level = (median([w.ea or 0 for w in each] or [0]) for each in (quiet, loud))
        flags = [
            f for f in wording.FLAGS if 2 * sum(f in w.flags for w in quiet + loud) > len(loud)
        ]
        remedies = [wording.REMEDIES[flag] for flag in flags]
        if not flags and level <= _LEAST_CONTRAST * noise:
            remedies.append("The muscle hardly shows. Move the electrodes onto its belly.")
        found[name] = {"unit": unit, "rest": noise, "contraction": level, "remedies": remedies}
    yield from _electrodes_in_words(found)
    yield _saved_document(done, "electrode check", {"channels": found})


def _electrodes_in_words(found: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    """Of many channels, those with the same remedies share a sentence."""
    advice = {name: " ".join(channel["remedies"]) or "Good." for name, channel in found.items()}
    if len(found) > _MOST_IN_FULL:
        for text in dict.fromkeys(advice.values()):
            yield f"{', '.join(name for name in found if advice[name] == text)}: {text}"
        return
    for name, channel in found.items():
        rest, tensed = (
            f"{wording.amplitude(channel[key])} {wording.unit(channel['unit'])}".rstrip()
            for key in ("rest", "contraction")
        )
        yield f"{name}: {rest} at rest and {tensed} tensed. {advice[name]}"


def _mvc(done: StepLogs) -> Iterator[str]:
    _, unit, peaks = _maximal_efforts(done)
    efforts = [abs(peak) for peak in peaks]
    listed = ", ".join(f"{effort:.4g}" for effort in efforts)
    yield f"The MVC is {max(efforts):.4g} {unit}, the best of {listed}."
    yield _saved_document(done, "mvc", {"mvc": max(efforts), "unit": unit, "efforts": efforts})


def _profile(done: StepLogs) -> Iterator[str]:
    levels, maximal, exhaustion = map(done.trials, ("level", "maximal", "hold"))
    name = done.folder.resolve().name
    profile = calibration.calibrate(name, levels, maximal, exhaustion, done.settings)
    save(profile, path := done.new_path("profile", ".json"))
    yield f"The MVC is {abs(profile.mvc or 0):.4g} {profile.force_unit}."
    for muscle, about in profile.about["muscles"].items():
        if "ea" in about:
            scatter = wording.percent(about["ea"]["scatter"])
            yield f"{muscle}: EA scatters by {scatter} around its curve."
    yield from profile.about["warnings"]
    yield f"Saved. Use it with: --profile {path}"


def _analysis(done: StepLogs) -> Iterator[str]:
    for log in done.of("set", "hold"):
        analysis = _analysis_of(log)
        write_table(table_of(analysis), path := done.new_path(log.stem, ".csv"))
        yield from findings(analysis)
        yield f"Saved in {log} and {path.name}."


def _fsi(done: StepLogs) -> Iterator[str]:
    for step, log in done.logs:
        kind = {"grip": "force", "movement": "travel"}.get(step.role)
        recording = read(log)
        for output in [channel for channel in recording.channels if channel.kind == kind][:1]:
            result = fsi(recording, output.name)
            write_table(table_of(result), done.new_path(f"{log.stem}-fsi", ".csv"))
            save(result.fresh, path := done.new_path("fresh", ".json"))
            yield from (*fsi_sentences.finding(result), *result.warnings)
            yield f"Saved. To judge a later trial against this one: --fresh {path}"


def _trunk(done: StepLogs) -> Iterator[str]:
    trials = []
    for log in done.of("trunk-task"):
        if (trial := _trunk_trial(log)) is None:
            raise InputError(
                f"The wearable cannot measure moments. Save Mx, My and Mz of each task, from the "
                f"end of its countdown on, as {log.with_suffix('')}-moments.csv. Then finish."
            )
        trials.append(trial)
    model = calibrate_trunk(trials, [read(path) for path in done.of("trunk-maximal")])
    save(model, path := done.new_path("trunk", ".json"))
    yield from (*trunk_sentences.of_calibration(model), *model.about["warnings"])
    for step, log in done.logs:
        if step.role == "trunk-validation":
            yield from _validation(model, step.title, log)
    yield f"Saved. Use it with: myogauge record --trunk {path}"


def _trunk_trial(log: Path) -> TrunkTrial | None:
    moments = min(log.parent.glob(f"{log.stem}-moments.*"), default=None)
    return TrunkTrial(read(log), log.name, read(moments), COUNTDOWN_S) if moments else None


def _validation(model: TrunkModel, title: str, log: Path) -> list[str]:
    """A task that cannot be scored does not cost the model."""
    try:
        if trial := _trunk_trial(log):
            return trunk_sentences.of_validation(title, predict_trunk(model, trial))
    except InputError as error:
        return [f"{title}: not scored. {error}"]
    return [f"{title}: not scored, since there is no {log.stem}-moments.csv."]


def _maximal_efforts(done: StepLogs) -> tuple[float, str, list[float]]:
    efforts = [measure(trial, "hold", done.settings) for trial in done.trials("maximal")]
    if not (efforts and efforts[0].force and all(each.force for each in efforts)):
        raise InputError(
            "This protocol needs a force sensor. Add one to the wearable, "
            "or name an amplifier's force with --force-channel."
        )
    zero, sign = zero_and_sign(efforts)
    peaks = [sign * strongest_second(each, zero, sign) for each in efforts]
    return zero, efforts[0].force.input.unit, peaks


def _analysis_of(path: Path) -> Analysis:
    return analyze_recording(read(path))


def _during_work(windows: tuple[Window, ...]) -> list[Window]:
    return [window for window in windows[:-3] if window.t_s > COUNTDOWN_S + 1]


def _saved_document(done: StepLogs, kind: str, fields: Mapping[str, object]) -> str:
    path = done.new_path(kind.replace(" ", "-"), ".json")
    write_document(path, kind, FORMAT_VERSION, fields, overwrite=False)
    return f"Saved in {path}."


FINISH: dict[str, Callable[[StepLogs], Iterator[str]]] = {
    "electrodes": _electrodes,
    "mvc": _mvc,
    "profile": _profile,
    "analysis": _analysis,
    "fsi": _fsi,
    "trunk": _trunk,
}
