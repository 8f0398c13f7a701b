"""myogauge demo"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from myogauge_shared.settings import MAX_CORNER_PER_RATE, MAX_RATE_HZ, MIN_RATE_HZ, Settings

from . import options, output

if TYPE_CHECKING:
    from myogauge._core.recording import Recording
    from myogauge._session.collect.monitors import Monitor

_GLOVE_MUSCLES = (1.0, 0.3, 0.6)
_GLOVE_S = 40
_USUAL_MODEL = "biceps-curl"
_CURL_S = 2.8  # The pace of real curls.


def demo(
    out: Annotated[Path | None, Option(metavar="LOG", help="Keep the recording here.")] = None,
    web: options.Web = False,
    port: options.Port = 0,
    force: options.Force = False,
    speed: options.Speed = None,
    task: Annotated[
        Literal["reps", "hold", "grip", "glove", "trunk"] | None,
        Option(help="Repetitions (the default), a hold, a grip, a glove, or the spine's load."),
    ] = None,
    model: options.Model = None,
    band: options.Band = None,
    mains: options.Mains = None,
    as_json: options.Json = False,
) -> None:
    """Watch a synthetic muscle tire on the simulated wearable."""
    from myogauge._session.collect import Simulated

    from .session import run_session

    chain_task = {"grip": "hold", "glove": "reps", "trunk": "hold"}.get(task or "", task)
    # A script that asks for JSON gets a forecast only from a model that it names.
    if task in (None, "reps") and not (model or band or as_json):
        model = _USUAL_MODEL
    settings = options.choices(chain_task, band, mains, model).settings()
    if task == "trunk":
        _trunk_demo(
            out, settings, options.speed_factor(speed), force, as_json, port if web else None
        )
        return
    played, monitors = _scene(task or settings.task, settings)
    run_session(
        "Demo: a synthetic muscle on the simulated wearable",
        Simulated(played, options.speed_factor(speed)),
        out,
        settings,
        as_json,
        port if web else None,
        overwrite=force,
        monitors=monitors,
    )
    if not as_json:
        output.tell("To try a recording of your own, run: myogauge analyze FILE")


def _trunk_demo(
    out: Path | None,
    settings: Settings,
    speed: float,
    force: bool,
    as_json: bool,
    web_port: int | None,
) -> None:
    from myogauge._methods.trunk.calibration import calibrate_trunk
    from myogauge._methods.trunk.live import LiveTrunk
    from myogauge._methods.trunk.prediction import predict_trunk
    from myogauge._session.collect import Simulated
    from myogauge._synthetic import trunk

    from . import trunk_summary
    from .session import record_in_terminal, run_session

    output.tell("Calibrating a synthetic trunk on six maximal exertions and two tasks.")
    maximal = [trunk.maximal_exertion(each, seed=k) for k, each in enumerate(trunk.DIRECTIONS)]
    model = calibrate_trunk([trunk.exertions(seed=seed) for seed in (10, 11)], maximal)
    if not as_json:
        trunk_summary.show_calibration(model, False)
    title = "Demo: the synthetic trunk in another task, on the simulated wearable"
    monitors = [LiveTrunk(model)]
    if web_port is not None:
        played = Simulated(trunk.exertions(each_s=2.5, seed=12), speed)
        choices = {"overwrite": force, "monitors": monitors}
        run_session(title, played, out, settings, as_json, web_port, **choices)
        return
    task = trunk.exertions(("extension", "flexion", "right bend", "left twist"), each_s=2, seed=12)
    live = record_in_terminal(
        title, Simulated(task, speed), out, settings, overwrite=force, monitors=monitors
    )
    load = predict_trunk(model, task)
    if as_json:
        output.show_json(
            {**live.to_dict(), "calibration": model.about, "validation": load.to_dict()}
        )
    else:
        output.show("")
        trunk_summary.show_load(load, False)


def _scene(task: str, settings: Settings) -> tuple["Recording", list["Monitor"]]:
    from myogauge import _synthetic

    fits_slowest_rate = settings.band_hz[1] <= MAX_CORNER_PER_RATE * MIN_RATE_HZ
    fs_hz = MIN_RATE_HZ if fits_slowest_rate else MAX_RATE_HZ
    if task in ("grip", "glove"):
        from myogauge._methods.fsi.live import LiveFsi

        kind = "isometric" if task == "grip" else "repetitive"
        return _synthetic.glove(kind, _GLOVE_MUSCLES, duration_s=_GLOVE_S, fs_hz=fs_hz), [LiveFsi()]
    if task == "hold":
        return _synthetic.hold(fs_hz=fs_hz), []
    return _synthetic.repetitions(period_s=_CURL_S, fs_hz=fs_hz), []
