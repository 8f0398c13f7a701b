"""Runs recordings for any number of views, none of which can disturb one."""

import queue
from collections.abc import Callable
from pathlib import Path
from typing import Any

from myogauge._core.results import Analysis
from myogauge._session.collect import Controls, Source, Update, record
from myogauge_shared.settings import Settings

from .live_state import LiveState, Prompt

_TICK_S = 0.05


class Station:
    """``record`` and ``next_command`` belong to one thread. Any thread may ``command``.

    Attributes:
        is_attended: Whether anybody can give commands. If not, nothing waits for one.
        on_tick: Each is called many times a second, on the recording's thread.
        out: The log that is being recorded.
    """

    def __init__(self, title: str, is_attended: bool = True) -> None:
        self.live = LiveState(title)
        self.is_attended = is_attended
        self.is_closing = False
        self.on_tick: list[Callable[[], None]] = []
        self.out: Path | None = None
        self._commands: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._controls: Controls | None = None

    def command(self, name: str, argument: Any = None) -> None:
        """While recording: "stop" or "mark". Otherwise "start" or "repeat". Always: "close"."""
        controls = self._controls
        self.is_closing |= name == "close"
        if controls and name in ("stop", "close"):
            controls.stop()
        elif controls and name == "mark":
            controls.mark(argument)
        elif not controls:
            self._commands.put((name, argument))

    def next_command(self) -> tuple[str, Any] | None:
        """After a short wait at most."""
        self._tick()
        try:
            return self._commands.get(timeout=_TICK_S)
        except queue.Empty:
            return None

    def prompt(self, prompt: Prompt) -> None:
        if prompt.phase == "finished":  # A press from before must not dismiss the result unseen.
            self._commands = queue.SimpleQueue()
        self.live.prompt = prompt
        self._tick()

    def record(
        self,
        source: Source,
        out: Path | None,
        settings: Settings,
        *,
        force_scale: tuple[float, float] | None = None,
        target: float | None = None,
        on_update: Callable[[Update], None] = lambda _: None,
        **choices: Any,
    ) -> Analysis:
        """``force_scale`` is the sensor's zero and MVC. ``choices`` go to ``myogauge.record``."""

        def take(update: Update) -> None:
            self.live.take(update)
            on_update(update)

        self.live.begin(
            settings, force_scale, target, any(map(_is_fsi, choices.get("monitors", ())))
        )
        self._controls = controls = Controls()
        self.out = out
        if self.is_closing:
            controls.stop()
        try:
            return record(source, out, settings, controls=controls, on_update=take, **choices)
        finally:
            self.live.end()
            # A second press of Start, made while connecting, must not start the next recording.
            self._commands = queue.SimpleQueue()
            self._controls = self.out = None

    def _tick(self) -> None:
        for call in self.on_tick:
            call()


def _is_fsi(monitor: object) -> bool:
    # It brings scipy, which a recording without monitors does not need.
    from myogauge._methods.fsi.live import LiveFsi

    return isinstance(monitor, LiveFsi)
