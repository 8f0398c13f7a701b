"""FSI during a recording, from past data only."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Reading, Recording

from . import span
from .analysis import task_for, usable_emg
from .frames import MARGIN_S, frames_of, output_frames
from .fresh import LEAD_S, FreshModel
from .recipe import Recipe, Task

_LOOK_EVERY_S = 0.5
_RESTING_UV = 15.0
_LONGEST_DELAY_S = 45.0


class LiveFsi:
    """Pass it to ``record``. It waits until the task has been kept up for the fresh period, and
    then gives a reading named "fsi" for each window, half a second after the window's end.

    Args:
        task: By default "isometric" if the wearable has a force sensor, or else "repetitive".
        fresh: An earlier trial's model to judge against.

    Raises:
        InputError: There is no such task, or ``fresh`` is no model.

    Example:
        >>> wearable = myogauge.Simulated("on1.csv", speed=float("inf"))
        >>> analysis = myogauge.record(wearable, duration_s=20, monitors=[myogauge.LiveFsi()])
        >>> analysis.readings[0].name
        'fsi'
    """

    def __init__(self, task: Task | None = None, fresh: FreshModel | None = None) -> None:
        if not isinstance(fresh, FreshModel | None):
            raise InputError("`fresh` is no FreshModel. Open its file with `load_fresh_model`.")
        if task:
            Recipe.of(task)  # It refuses an unknown task, before anybody starts to grip.
        self._task = fresh.recipe.task if fresh else task
        self._earlier = fresh

    def begin(self, live: Recording) -> None:
        self._fresh, self._next_look_s = self._earlier, 0.0
        self._next_window: int | None = None
        kinds = {"isometric": ["force"], "repetitive": ["travel"], None: ["force", "travel"]}
        wanted = kinds[self._task]
        outputs = [channel for kind in wanted for channel in live.channels if channel.kind == kind]
        if not outputs:
            raise InputError(f"FSI needs a {' or '.join(wanted)} sensor. Add one to the wearable.")
        self._output, self._emg = outputs[0], usable_emg(live, outputs[0])
        self._recipe = Recipe.of(self._task or task_for(self._output))
        if self._fresh:
            self._recipe = self._fresh.recipe
            self._emg = self._fresh.matching(self._emg, self._output)

    def update(self, live: Recording) -> Iterator[Reading]:
        recipe = self._recipe
        now_s = min(channel.duration_s for channel in (*self._emg, self._output)) - MARGIN_S
        now = int(now_s * recipe.model_rate_hz)
        if self._next_window is None and now_s >= max(self._next_look_s, recipe.fresh_s):
            self._next_look_s = now_s + _LOOK_EVERY_S
            self._try_to_start(now)
        size, step, lead = map(recipe.frames_in, (recipe.window_s, recipe.step_s, LEAD_S))
        while self._fresh and self._next_window is not None and self._next_window + size <= now:
            first, self._next_window = self._next_window, self._next_window + step
            if now - first < recipe.frames_in(_LONGEST_DELAY_S):
                frames = frames_of(
                    self._emg, self._output, recipe, max(first - lead, 0), first + size
                )
                window = asdict(
                    self._fresh.judge(frames, (first + size / 2) / recipe.model_rate_hz)
                )
                yield Reading("fsi", window.pop("t_s"), {**window, "flags": list(window["flags"])})

    def _try_to_start(self, now: int) -> None:
        recipe = self._recipe
        first = now - recipe.frames_in(recipe.fresh_s)
        slow = (round(k * span.RATE_HZ / recipe.model_rate_hz) for k in (first, now))
        if not span.is_under_way(output_frames(self._output, span.RATE_HZ, *slow)[0], recipe.task):
            return
        frames = frames_of(self._emg, self._output, recipe, first, now)
        amplitudes = np.sqrt(frames.features[..., 0].mean(axis=0) / 2)
        if not any(map(_is_working, self._emg, amplitudes)):
            return
        if self._fresh:
            self._next_window = first
            return
        with suppress(InputError):  # Gaps spoil these seconds, and later ones may be sound.
            self._fresh = FreshModel.fitted(frames, self._emg, self._output, recipe)
            self._emg, self._next_window = self._fresh.matching(self._emg, self._output), now


def _is_working(channel: Channel, amplitude: float) -> bool:
    return channel.unit != "uV" or amplitude > _RESTING_UV
