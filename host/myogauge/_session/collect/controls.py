"""How a program steers a running recording, and what it hears back."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from myogauge._core.errors import InputError
from myogauge._core.recording import Marker, Reading, Recording
from myogauge._core.results import Repetition, Window
from myogauge._core.sets import SetResult
from myogauge_shared.protocol.commands import MAX_MARKER_BYTES


class Controls:
    """Pass one to ``record``. Any thread, a signal handler or ``on_update`` may call it.

    Example:
        >>> controls = myogauge.Controls()
        >>> wearable = myogauge.Simulated("set.csv", speed=float("inf"))
        >>> _ = myogauge.record(wearable, controls=controls, on_update=lambda _: controls.stop())
    """

    def __init__(self) -> None:
        self._stopping = False
        self._notes: deque[str] = deque()

    def stop(self) -> None:
        """End the recording cleanly."""
        self._stopping = True

    def mark(self, text: str) -> None:
        """Tie a note to the present moment.

        Args:
            text: The note.

        Raises:
            InputError: It is too long for the wearable.

        Example:
            >>> myogauge.Controls().mark("failure")
        """
        if len(text.encode(errors="replace")) > MAX_MARKER_BYTES:
            raise InputError(f"The note is too long. Shorten it to {MAX_MARKER_BYTES} bytes.")
        self._notes.append(text)


@dataclass(frozen=True)
class Update:
    """A running recording's progress.

    Attributes:
        t_s: How long it has run, in seconds by the sample index.
        lost_samples: How many were lost so far.
        reps: The repetitions that are new since the last update. Those that prove to have been
            twitches, or the start of a hold, are left out of the final result.
        windows: Each channel's new windows.
        markers: The new markers.
        is_connected: False while a broken link is being opened again.
        battery_percent: If the wearable measures it.
        readings: The monitors' new readings.
        signals: The channels as they grow, if there are raw samples. The last minute can be read.
        latest_set: The set or hold under way, as it stands, or else the last one.
        warnings: What the wearable or the amplifier has warned of so far.

    Example:
        >>> updates = []
        >>> wearable = myogauge.Simulated("check.csv", speed=float("inf"))
        >>> analysis = myogauge.record(wearable, on_update=updates.append)
        >>> updates[-1].lost_samples
        0
    """

    t_s: float
    lost_samples: int
    reps: tuple[Repetition, ...]
    windows: Mapping[str, tuple[Window, ...]]
    markers: tuple[Marker, ...]
    is_connected: bool = True
    battery_percent: int | None = None
    readings: tuple[Reading, ...] = ()
    signals: Recording | None = None
    latest_set: SetResult | None = None
    warnings: tuple[str, ...] = ()
