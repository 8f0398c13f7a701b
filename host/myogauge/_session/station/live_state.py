"""Everything that a view shows, in bounded memory. One thread writes, and any may read."""

import threading
import time
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from myogauge._core import wording
from myogauge._core.recording import Channel, Recording
from myogauge._core.results import Window, baseline_of, index_leads, is_scaled, most_tired
from myogauge._core.sets import SetResult
from myogauge._methods.trunk.limits import NIOSH_LIMIT_N
from myogauge._session.collect import Update
from myogauge_shared.settings import Settings

KEPT_EVENTS = 4000  # A new view catches up on this much: ten minutes or more.

_TRACE_S, _TRACE_POINTS = 4.0, 160
_TRACE_EVERY_S = 0.08
_FORCE_S = 0.2
_OUTPUT_S, _OUTPUT_POINTS = 20.0, 200
_TARGET_MARGIN = 0.05  # Of MVC.


@dataclass(frozen=True)
class Prompt:
    """What the person should do now.

    Attributes:
        phase: "waiting", "busy", "recording" or "finished".
        action: The main button's name, if there is one.
        steps: Each step's title, and whether it is done. ``step`` is the present one's place.
        results: Sentences on what was found and saved.
        cue: The prescribed limit that the latest set has reached, in words.
        beat_s: The time between the beats that pace the work.
        lacking_moments: The finished steps of a trunk protocol that still have no moments.
    """

    phase: str
    text: str = ""
    detail: str = ""
    left_s: float | None = None
    action: str | None = None
    problem: str | None = None
    steps: Sequence[tuple[str, bool]] = ()
    step: int | None = None
    results: Sequence[str] = ()
    cue: str | None = None
    beat_s: float | None = None
    lacking_moments: Sequence[int] = ()


class LiveState:
    def __init__(self, title: str) -> None:
        self.title = title
        self.prompt = Prompt("busy", "Starting")
        self.state: dict[str, Any] = {}
        self._lock = threading.Lock()
        self._events: deque[dict[str, Any]] = deque(maxlen=KEPT_EVENTS)
        self._event_count = self._recording = 0
        self._force_scale: tuple[float, float] | None = None
        self._traced_at_s = 0.0

    def begin(
        self,
        settings: Settings,
        force_scale: tuple[float, float] | None,
        target: float | None,
        is_glove: bool = False,
    ) -> None:
        profile = settings.profile
        known = (profile.force_zero, profile.mvc) if profile and profile.mvc else None
        self._force_scale = force_scale or known
        with self._lock:
            self._events.clear()
            self._recording += 1
            self.state = {
                "task": settings.task,
                "is_glove": is_glove,
                "forecasts": bool(settings.model or (profile and is_scaled(settings))),
                "is_scaled": is_scaled(settings),
                "index_leads": index_leads(settings),
                "compression_limit_n": NIOSH_LIMIT_N,
                "target_margin": _TARGET_MARGIN,
                "baseline": baseline_of(settings) if index_leads(settings) and not is_glove else "",
                "target": target or settings.load,
                "link": "connecting",
                "t_s": 0,
                "lost_samples": 0,
            }

    def take(self, update: Update) -> None:
        events = [{"type": "rep", **rep.to_dict()} for rep in update.reps]
        for instant in zip(*update.windows.values(), strict=True):
            events.append(_window_event(dict(zip(update.windows, instant, strict=True))))
        events += [{"type": "reading", **asdict(reading)} for reading in update.readings]
        events += [{"type": "marker", **asdict(marker)} for marker in update.markers]
        changes = {
            "t_s": update.t_s,
            "lost_samples": update.lost_samples,
            "battery_percent": update.battery_percent,
            "link": "connected" if update.is_connected else "lost",
            "set": update.latest_set and _set_state(update.latest_set),
            **self._signals(update.signals),
        }
        with self._lock:
            self._events += events
            self._event_count += len(events)
            self.state = self.state | changes

    def end(self) -> None:
        self.state = self.state | {"link": "idle", "force": None}

    def news(self, seen: int) -> tuple[dict[str, Any], int]:
        """The state, the events after the first ``seen``, and how many there have been."""
        with self._lock:
            unseen = min(self._event_count - seen, len(self._events))
            events = list(self._events)[-unseen:] if unseen else []
            heading = {"title": self.title, "recording": self._recording}
            news = {**heading, "prompt": asdict(self.prompt), "state": self.state, "events": events}
            return news, self._event_count

    def _signals(self, signals: Recording | None) -> dict[str, Any]:
        if signals is None or time.monotonic() - self._traced_at_s < _TRACE_EVERY_S:
            return {}
        self._traced_at_s = time.monotonic()
        sensors = [channel for channel in signals.channels if channel.kind == "force"]
        return {
            "traces": {channel.name: _trace(channel) for channel in signals.emg},
            "units": {channel.name: channel.unit for channel in signals.emg},
            "force": self._force(sensors[0]) if sensors else None,
            "output": self._output(signals) if self.state.get("is_glove") else None,
        }

    def _output(self, signals: Recording) -> dict[str, Any] | None:
        """A glove trial's latest travel or force, and the band to keep to, in the sensor's unit."""
        kinds = ("force", "travel") if self.state["task"] == "hold" else ("travel", "force")
        sensor = next((c for kind in kinds for c in signals.channels if c.kind == kind), None)
        if sensor is None:
            return None
        step = max(round(_OUTPUT_S * sensor.fs_hz / _OUTPUT_POINTS), 1)
        first = max(len(sensor) // step - _OUTPUT_POINTS, 0) * step
        values = sensor.source[first : len(sensor)][::step]
        band, target = None, self.state["target"]
        if sensor.kind == "force" and self._force_scale and target:
            zero, mvc = self._force_scale
            band = [zero + mvc * (target + margin) for margin in (-_TARGET_MARGIN, _TARGET_MARGIN)]
        return {
            "kind": sensor.kind,
            "unit": sensor.unit,
            "start_s": first / sensor.fs_hz,
            "step_s": step / sensor.fs_hz,
            "values": [float(f"{value:.5g}") if np.isfinite(value) else None for value in values],
            "band": band,
        }

    def _force(self, sensor: Channel) -> dict[str, Any] | None:
        latest = sensor.source[max(len(sensor) - max(round(_FORCE_S * sensor.fs_hz), 1), 0) :]
        if not np.isfinite(latest).any():
            return None
        value, scale = float(np.nanmean(latest)), self._force_scale
        share = (value - scale[0]) / scale[1] if scale else None
        advice, target = None, self.state.get("target")
        if share is not None and target:
            is_on_target = abs(share - target) <= _TARGET_MARGIN
            advice = "hold" if is_on_target else "less" if share > target else "more"
        return {"value": value, "unit": sensor.unit, "share": share, "advice": advice}


def _set_state(result: SetResult) -> dict[str, Any]:
    keys = ("number", "kind", "duration_s", "reps", "level", "mf_drop", "leading_channel")
    return {key: getattr(result, key) for key in keys} | {
        "verdict": wording.VERDICTS[result.verdict]
    }


def _window_event(windows: Mapping[str, Window]) -> dict[str, Any]:
    judged = {n: (w.fatigue, w.mf_drop or 0) for n, w in windows.items() if w.fatigue is not None}
    return {
        "type": "window",
        "t_s": next(iter(windows.values())).t_s,
        "channels": {n: {**w.to_dict(), "quality": wording.signal(w)} for n, w in windows.items()},
        "leading_channel": most_tired(judged),
    }


def _trace(channel: Channel) -> list[float | None]:
    """Half of the signal's swing in each slice of the last seconds, which ignores an offset."""
    size = max(round(_TRACE_S * channel.fs_hz / _TRACE_POINTS), 1)
    stop = len(channel) // size * size
    slices = channel.source[max(stop - size * _TRACE_POINTS, 0) : stop].reshape(-1, size)
    swings = [float(f"{swing / 2:.3g}") if swing >= 0 else None for swing in np.ptp(slices, axis=1)]
    return [None] * (_TRACE_POINTS - len(swings)) + swings
