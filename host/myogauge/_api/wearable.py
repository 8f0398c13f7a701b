"""Recording from a wearable or an amplifier."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Unpack

from myogauge._core.files import PathLike
from myogauge._core.inputs import note_inputs, origins_of
from myogauge._core.results import Analysis
from myogauge._io.sources import ReadOptions
from myogauge._session import collect
from myogauge._session.collect import Controls, Simulated, Source, Update
from myogauge._session.collect.monitors import Monitor

from .analysis import own_analysis
from .checks import check, public
from .recordings import as_recording
from .settings import AnySettings


@public
def record(
    source: Source | None = None,
    out: PathLike | None = None,
    settings: AnySettings | None = None,
    *,
    duration_s: float | None = None,
    raw: bool = True,
    overwrite: bool = False,
    channels: Sequence[str] | None = None,
    alert_fatigue: float | None = None,
    monitors: Sequence[Monitor] = (),
    controls: Controls | None = None,
    on_update: Callable[[Update], None] | None = None,
    **reading: Unpack[ReadOptions],
) -> Analysis:
    """Record until ``controls.stop()``, ``duration_s``, or the wearable's own end.

    A link that breaks is opened again, and no summary is lost. The wearable keeps these settings
    for the sets that are started with its button.

    Args:
        source: ``Usb``, ``Bluetooth``, ``Simulated`` or ``Amplifier``. By default, ``Usb()``.
        out: The log to write, if any. It appears when the first samples do.
        settings: The task, band and mains frequency. By default repetitions, 20-450 Hz, auto.
        duration_s: Stop after so many seconds.
        raw: Whether to collect the samples as well as the wearable's results.
        overwrite: Whether ``out`` may replace a file.
        channels: The names of the wearable's EMG channels to use. By default, all.
        alert_fatigue: The fatigue index at which the wearable's lamp or motor signals. By
            default it signals at a level of 0.7, or with a profile at an index of 0.8.
        monitors: Analyses to run on the samples as they come, such as ``LiveFsi()``.
        controls: To stop the recording, or mark a moment, while it runs.
        on_update: Called many times a second, on this thread. It should return quickly.
        **reading: For what ``Simulated`` plays, as for ``as_recording``.

    Returns:
        What the wearable found.

    Raises:
        InputError: An argument cannot be used.
        DeviceError: The wearable cannot be reached, or was lost. The log keeps what came.
        OutputError: The log cannot be written. It keeps what was committed.

    Example:
        >>> wearable = myogauge.Simulated("set.csv", speed=float("inf"))
        >>> len(myogauge.record(wearable, "set.myolog").reps)
        10
    """
    if isinstance(source, Simulated):
        check("speed", source.speed, float)
        note_inputs(*origins_of(source.recording))
        source = replace(source, recording=as_recording(source.recording, **reading))
    analysis = collect.record(
        source,
        out,
        settings,
        duration_s=duration_s,
        raw=raw,
        overwrite=overwrite,
        channels=[channels] if isinstance(channels, str) else channels,
        alert_fatigue=alert_fatigue,
        monitors=monitors,
        controls=controls,
        on_update=on_update,
    )
    return own_analysis(analysis)
