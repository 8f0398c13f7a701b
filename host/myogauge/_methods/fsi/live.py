"""FSI during a recording, from past data only."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Reading, Recording
from myogauge._methods.quality import QualityPass

from . import span
from .analysis import task_for, usable_emg
from .frames import MARGIN_S, Frames, activity_frames, frames_of, output_frames
from .fresh import LEAD_S, FreshModel, FsiWindow
from .recipe import Recipe, Task

_LOOK_EVERY_S = 0.5
_RESTING_UV = 15.0
_LONGEST_DELAY_S = 45.0  # Older samples may have been forgotten.


class LiveFsi:
    """Pass it to ``record``. It waits until the task has been kept up for the fresh period, and
    then gives a reading named "fsi" for each window, about a second after the window's end.
    Its ``doubts`` say in words which muscle was doubtful in that window, and why.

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
            raise InputError(
                f"FSI needs a {' or '.join(wanted)} sensor. Add one to the wearable, "
                "or name an amplifier's force with --force-channel."
            )
        self._output, self._emg = outputs[0], usable_emg(live, outputs[0])
        self._recipe = Recipe.of(self._task or task_for(self._output))
        if self._fresh:
            self._recipe = self._fresh.recipe
            self._emg = self._fresh.matching(self._emg, self._output)
        self._quality = QualityPass(self._emg, self._recipe.mains_hz)
        self._zero: float | None = None
        self._left_out: list[str] = []

    def update(self, live: Recording) -> Iterator[Reading]:
        recipe = self._recipe
        now_s = min(channel.duration_s for channel in (*self._emg, self._output)) - MARGIN_S
        self._quality.update()
        # Every sample has been in two of the quality pass's windows by then.
        now_s = min(now_s, self._quality.judged_s - MARGIN_S)
        now = int(now_s * recipe.model_rate_hz)
        if self._next_window is None and now_s >= max(self._next_look_s, recipe.fresh_s):
            self._next_look_s = now_s + _LOOK_EVERY_S
            self._try_to_start(now)
        size, step, lead = map(recipe.frames_in, (recipe.window_s, recipe.step_s, LEAD_S))
        while self._fresh and self._next_window is not None and self._next_window + size <= now:
            first, self._next_window = self._next_window, self._next_window + step
            if now - first < recipe.frames_in(_LONGEST_DELAY_S):
                frames = self._fresh.rezeroed(
                    self._frames(max(first - lead, 0), first + size), self._zero
                )
                window = self._fresh.judge(frames, (first + size / 2) / recipe.model_rate_hz)
                yield self._reading(window)

    def _frames(self, first: int, stop: int) -> Frames:
        return frames_of(self._emg, self._output, self._recipe, self._quality.update(), first, stop)

    def _reading(self, window: FsiWindow) -> Reading:
        doubts = [f"{name}: {wording.flags(flags)}" for name, flags in window.doubts.items()]
        if "effort" in window.flags:
            doubts.append("not at the starting effort")
        if not doubts and window.fsi is None:
            doubts.append(f"{self._output.name}: {wording.flags(window.flags)}")
        doubts += [f"{name}: left out" for name in self._left_out]
        values = {"fsi": window.fsi, "kl": window.kl, "muscles": window.muscles}
        return Reading("fsi", window.t_s, {**values, "flags": list(window.flags), "doubts": doubts})

    def _try_to_start(self, now: int) -> None:
        recipe = self._recipe
        stop = int(now * span.RATE_HZ / recipe.model_rate_hz)
        past = (span.RATE_HZ, max(stop - round(_LONGEST_DELAY_S * span.RATE_HZ), 0), stop)
        output, _ = output_frames(self._output, *past)
        if recipe.task == "isometric":
            self._zero = span.resting_level(output, activity_frames(self._emg, *past))
        latest = output[-round(recipe.fresh_s * span.RATE_HZ) :]
        if not span.is_under_way(latest, recipe.task, self._zero or 0.0):
            return
        first = now - recipe.frames_in(recipe.fresh_s)
        frames = self._frames(first, now)
        amplitudes = np.sqrt(frames.features[..., 0].mean(axis=0) / 2)
        if not any(map(_is_working, self._emg, amplitudes)):
            return
        if self._fresh:
            self._next_window = first
            return
        with suppress(InputError):  # Gaps spoil these seconds, and later ones may be sound.
            self._fresh = FreshModel.fitted(frames, self._emg, self._output, recipe, self._zero)
            self._left_out = [c.name for c in self._emg if c.name not in self._fresh.muscles]
            self._emg, self._next_window = self._fresh.matching(self._emg, self._output), now


def _is_working(channel: Channel, amplitude: float) -> bool:
    return channel.unit != "uV" or amplitude > _RESTING_UV
