"""myogauge demo"""

from pathlib import Path
from typing import Annotated

from typer import Option

from myogauge_shared.settings import MAX_CORNER_PER_RATE, MAX_RATE_HZ, MIN_RATE_HZ

from . import options, output


def demo(
    out: Annotated[Path | None, Option(metavar="LOG", help="Keep the recording here.")] = None,
    force: options.Force = False,
    speed: options.Speed = None,
    task: options.Task = None,
    model: options.Model = None,
    band: options.Band = None,
    mains: options.Mains = None,
    as_json: options.Json = False,
) -> None:
    """Watch a synthetic muscle tire on the simulated wearable."""
    from .. import _synthetic
    from .._collect import Simulated
    from .session import run_session

    settings = options.settings(task, band, mains, model)
    exercise = _synthetic.hold if settings.task == "hold" else _synthetic.repetitions
    fits_slowest_rate = settings.band_hz[1] <= MAX_CORNER_PER_RATE * MIN_RATE_HZ
    muscle = exercise(fs_hz=MIN_RATE_HZ if fits_slowest_rate else MAX_RATE_HZ)
    run_session(
        "Demo: a synthetic muscle on the simulated wearable",
        Simulated(muscle, options.speed_factor(speed)),
        out,
        settings,
        as_json,
        overwrite=force,
    )
    if not as_json:
        output.tell("To try a recording of your own, run: myogauge analyze FILE")
