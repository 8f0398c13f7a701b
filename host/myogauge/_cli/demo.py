"""myogauge demo"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from myogauge_shared.settings import MAX_CORNER_PER_RATE, MAX_RATE_HZ, MIN_RATE_HZ, Settings

from . import options, output

if TYPE_CHECKING:
    from .._collect.monitors import Monitor
    from .._recording import Recording

_GLOVE_MUSCLES = (1.0, 0.3, 0.6)
_GLOVE_S = 40


def demo(
    out: Annotated[Path | None, Option(metavar="LOG", help="Keep the recording here.")] = None,
    force: options.Force = False,
    speed: options.Speed = None,
    task: Annotated[
        Literal["reps", "hold", "grip", "glove"] | None,
        Option(help="Repetitions (the default), a hold, a steady grip, or a glove that opens."),
    ] = None,
    model: options.Model = None,
    band: options.Band = None,
    mains: options.Mains = None,
    as_json: options.Json = False,
) -> None:
    """Watch a synthetic muscle tire on the simulated wearable."""
    from .._collect import Simulated
    from .session import run_session

    chain_task = {"grip": "hold", "glove": "reps"}.get(task or "", task)
    settings = options.settings(chain_task, band, mains, model)
    played, monitors = _scene(task or settings.task, settings)
    run_session(
        "Demo: a synthetic muscle on the simulated wearable",
        Simulated(played, options.speed_factor(speed)),
        out,
        settings,
        as_json,
        overwrite=force,
        monitors=monitors,
    )
    if not as_json:
        output.tell("To try a recording of your own, run: myogauge analyze FILE")


def _scene(task: str, settings: Settings) -> tuple["Recording", list["Monitor"]]:
    from .. import _synthetic

    fits_slowest_rate = settings.band_hz[1] <= MAX_CORNER_PER_RATE * MIN_RATE_HZ
    fs_hz = MIN_RATE_HZ if fits_slowest_rate else MAX_RATE_HZ
    if task in ("grip", "glove"):
        from .._fsi.live import LiveFsi

        kind = "isometric" if task == "grip" else "repetitive"
        return _synthetic.glove(kind, _GLOVE_MUSCLES, duration_s=_GLOVE_S, fs_hz=fs_hz), [LiveFsi()]
    exercise = _synthetic.hold if task == "hold" else _synthetic.repetitions
    return exercise(fs_hz=fs_hz), []
