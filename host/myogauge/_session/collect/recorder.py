"""One recording from start to end."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from myogauge._core.errors import DeviceError, InputError, OutputError
from myogauge._core.results import Analysis, index_leads, is_scaled
from myogauge._io.log import Header, LogWriter, versions_of
from myogauge._session.amplifiers import LiveAmplifier
from myogauge_shared.protocol.commands import (
    CALIBRATED_ALERT_FATIGUE,
    DEFAULT_ALERT_FATIGUE,
    DEFAULT_ALERT_LEVEL,
)
from myogauge_shared.settings import Input, Settings

from .collector import Collector
from .controls import Controls, Update
from .monitors import Monitor
from .sources import ConnectedSource, Device, Source, Usb, connect


def record(
    source: Source | None = None,
    out: str | os.PathLike[str] | None = None,
    settings: Settings | None = None,
    *,
    duration_s: float | None = None,
    raw: bool = True,
    overwrite: bool = False,
    channels: Sequence[str] | None = None,
    alert_fatigue: float | None = None,
    prescription: Mapping[str, float] | None = None,
    is_cued: bool = False,
    monitors: Sequence[Monitor] = (),
    controls: Controls | None = None,
    on_update: Callable[[Update], None] | None = None,
) -> Analysis:
    """Record until ``controls.stop()``, ``duration_s``, or the wearable's own end.

    ``is_cued``: The wearer follows the recording's clock, so it must start at the present.
    """
    if duration_s is not None and not 0 < duration_s < math.inf:
        raise InputError(f"The duration is {duration_s:g} s. Give a number of seconds above 0.")
    settings, controls = settings or Settings(), controls or Controls()
    alerts = _alerts(settings, alert_fatigue) | {"prescription": prescription}
    with ExitStack() as stack:
        log = None if out is None else stack.enter_context(closing(LogWriter(Path(out), overwrite)))
        connected = stack.enter_context(connect(source or Usb(), settings))
        wearable = connected.wearable
        if controls._stopping:
            raise InputError("The recording was stopped before it began, so nothing was saved.")
        names = None if channels is None else list(channels)
        wearable.start(settings, raw, channels=names, remember=True, **alerts)
        connected.begin()
        if is_cued and isinstance(wearable, LiveAmplifier):
            wearable.begin_now()
        length_s = duration_s or math.inf
        return record_from(connected, settings, raw, log, controls, length_s, on_update, monitors)


def record_from(
    connected: ConnectedSource,
    settings: Settings,
    raw: bool,
    log: LogWriter | None,
    controls: Controls,
    duration_s: float = math.inf,
    on_update: Callable[[Update], None] | None = None,
    monitors: Sequence[Monitor] = (),
) -> Analysis:
    """Follow a wearable that has just been started, to its end."""
    header = _header(connected.wearable, settings, raw, connected.warnings)
    collector = Collector(connected.wearable, header, log, connected.markers, monitors)
    try:
        _follow(connected.wearable, collector, controls, duration_s, on_update)
        return collector.finish()
    except BaseException as error:
        with suppress(OutputError):
            collector.commit()
        if log and collector.stored_s and isinstance(error, DeviceError | OutputError):
            kept = f"The log holds the first {collector.stored_s:.1f} s."
            raise type(error)(f"{error} {kept}") from error
        raise


def _alerts(settings: Settings, index: float | None) -> dict[str, Any]:
    """The level decides, unless the index leads or was chosen. The first firmware has no level."""
    level = DEFAULT_ALERT_LEVEL if index is None and not index_leads(settings) else None
    if index is None:
        index = CALIBRATED_ALERT_FATIGUE if is_scaled(settings) else DEFAULT_ALERT_FATIGUE
    if not 0 < index < math.inf:
        raise InputError(f"The alert level is {index:g}. Give a fatigue index above 0.")
    return {"alert_fatigue": index, "alert_level": level}


def _follow(
    wearable: Device,
    collector: Collector,
    controls: Controls,
    duration_s: float,
    on_update: Callable[[Update], None] | None,
) -> None:
    stop_was_sent = False
    while not wearable.ended:
        update = collector.poll()
        if on_update and update.t_s:
            on_update(update)
        # Read first, so that a note made just before a stop on another thread is not missed.
        is_due = controls._stopping or update.t_s >= duration_s
        while controls._notes:
            wearable.mark(controls._notes.popleft())
        if is_due and not stop_was_sent:
            wearable.stop()
            stop_was_sent = True


def _header(wearable: Device, settings: Settings, raw: bool, warnings: tuple[str, ...]) -> Header:
    identity, plan = wearable.identity, wearable.plan
    # The compact form arrives filtered, and in the channel's unit.
    inputs = [Input(i.name, i.unit) for i in plan.inputs] if plan.compact_step else plan.inputs
    return Header(
        started_utc=datetime.now(UTC).isoformat(timespec="seconds"),
        versions=versions_of(identity),
        runtime=identity.runtime,
        settings=settings,
        rate_hz=identity.rate_hz,
        inputs=inputs,
        keeps_raw=raw,
        warnings=warnings + _channels_left_out(wearable, raw),
        sensors=plan.sensors if raw else [],
        sensor_step=plan.sensor_step,
        compact_step=_emg_step(wearable),
    )


def _emg_step(wearable: Device) -> float | None:
    """An amplifier that is slower than the chain is logged at its own rate, as its sensors are."""
    plan = wearable.plan
    if isinstance(wearable, LiveAmplifier) and plan.sensor_step > 1:
        return plan.sensor_step
    return plan.compact_step


def _channels_left_out(wearable: Device, raw: bool) -> tuple[str, ...]:
    plan = wearable.plan
    if plan.analysed == wearable.chosen_count:
        return ()
    fate = (
        "The others are in the log as raw signal, and analysing the log gives their results too."
        if raw
        else "The others are left out, since no raw signal was asked for."
    )
    return (f"The wearable analyses its first {plan.analysed} channels. {fate}",)
