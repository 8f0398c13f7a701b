"""A log's samples, which stay on disk until they are asked for."""

from myogauge._core.recording import Floats, Recording, SampleSource

from .reader import Log


class LoggedSamples:
    def __init__(self, log: Log, channel: int, scale: float, length: int) -> None:
        self.log = log
        self.lead_off = log.lead_off(channel) if channel in log.lead_off_channels else []
        self._channel = channel
        self._scale = scale
        self._length = length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, span: slice, /) -> Floats:
        indices = range(len(self))[span]
        low, high = sorted((indices[0], indices[-1])) if indices else (0, -1)
        return self.log.counts(self._channel, low, high + 1)[:: indices.step] * self._scale


def log_of(recording: Recording) -> Log | None:
    """The log that holds the recording's EMG. None once a program has put in its own samples."""
    origins = [_origin(channel.source) for channel in recording.emg or recording.channels]
    logs = {each.log if isinstance(each, LoggedSamples) else None for each in origins}
    return logs.pop() if len(logs) == 1 else None


def is_cropped(recording: Recording) -> bool:
    return any(len(channel) < len(_origin(channel.source)) for channel in recording.emg)


def _origin(source: SampleSource) -> SampleSource:
    """Whatever scales or crops a source on disk keeps that as its own ``source``."""
    return _origin(source.source) if hasattr(source, "source") else source
