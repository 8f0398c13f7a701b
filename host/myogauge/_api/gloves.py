"""The Freshness Similarity Index of grips and gloves."""

from typing import Unpack

from myogauge._core.files import PathLike
from myogauge._io.sources import ReadOptions
from myogauge._methods.fsi import analysis, comparison, files
from myogauge._methods.fsi.fresh import FreshModel
from myogauge._methods.fsi.recipe import Preset, Task

from .checks import public
from .recordings import RecordingLike, as_recording

compare = public(comparison.compare)
load_fresh_model = public(files.load_fresh_model)


@public
def fsi(
    recording: RecordingLike,
    output: str,
    task: Task | None = None,
    *,
    preset: Preset = "default",
    orders: tuple[int, int, int] | None = None,
    span_s: tuple[float, float] | None = None,
    mains_hz: int | None = None,
    fresh: FreshModel | PathLike | None = None,
    recursive: bool = False,
    **reading: Unpack[ReadOptions],
) -> analysis.Fsi:
    """How far the relation between EMG and output has moved from the trial's fresh start.

    After Madden, Djurdjanovic and Deshpande. docs/methods.md lists where it departs.

    Args:
        recording: Anything that ``as_recording`` takes.
        output: The name of the force or travel channel. Its rate may differ from the EMG's.
        task: By default "repetitive" for a travel channel, and otherwise "isometric".
        preset: The model: "synergies", the default; "linear"; "nonlinear"; "amplitude", which
            ignores the spectrum; or "paper", with the published rate and orders.
        orders: na, nb and nc, in place of the preset's.
        span_s: The start and end of the time on target, in seconds. By default it is found.
        mains_hz: The hum to remove: 50 or 60 Hz. None finds it in the signal.
        fresh: An earlier trial's model, or its file, to judge against with its own choices.
        recursive: Whether to follow each muscle's transfer function too.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        The verdict, the trend and each window's index.

    Raises:
        InputError: The trial is too short, or lacks EMG or a varying output.

    Example:
        >>> myogauge.fsi("off1.csv", "force").verdict
        'fatigue'
    """
    return analysis.fsi(
        as_recording(recording, **reading),
        output,
        task,
        preset=preset,
        orders=orders,
        span_s=span_s,
        mains_hz=mains_hz,
        fresh=fresh if isinstance(fresh, FreshModel | None) else load_fresh_model(fresh),
        recursive=recursive,
    )
