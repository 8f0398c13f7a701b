"""The analysis of one recording or of many files, with what a log knows of itself."""

from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path

from myogauge._core.errors import MyogaugeError
from myogauge._core.inputs import Paths, note_inputs, tracking_inputs
from myogauge._core.recording import Recording
from myogauge._core.results import Analysis, shifted
from myogauge._core.study import Outcome
from myogauge._io.log.results import analyze_log
from myogauge._io.log.samples import log_of
from myogauge._io.readers import read
from myogauge._io.sources import ReadOptions
from myogauge._methods.analysis import Progress, analyze
from myogauge._methods.corrections import corrected, kept_part
from myogauge_shared.settings import Settings

from .choices import Choices
from .workers import worker_pool


def analyze_recording(
    recording: Recording, chosen: Choices | Settings | None = None, progress: Progress | None = None
) -> Analysis:
    """``Settings`` are complete. ``Choices`` leave the rest to the log, or to the defaults."""
    part, start_s = kept_part(recording, chosen.span_s if isinstance(chosen, Choices) else None)
    log = log_of(part)
    if not isinstance(chosen, Settings):
        chosen = (chosen or Choices()).settings(log.header.settings if log else None)
    analysis = analyze_log(log, part, chosen, progress) if log else analyze(part, chosen, progress)
    return corrected(shifted(analysis, start_s) if start_s else analysis, recording.corrections)


def analyze_each(
    files: Sequence[Path], chosen: Choices | Settings | None, reading: ReadOptions, workers: int
) -> Generator[Outcome, None, None]:
    """In order, and past any file that fails. With no ``workers``, in this process."""
    note_inputs(*files)
    if not workers:
        yield from (_outcome(file, chosen, reading)[0] for file in files)
        return
    done, workers = 0, min(len(files), workers)
    while done < len(files):
        try:
            with worker_pool(workers) as pool:
                futures = deque(pool.submit(_outcome, f, chosen, reading) for f in files[done:])
                while futures:
                    outcome, inputs = futures.popleft().result()
                    note_inputs(*inputs)
                    yield outcome
                    done += 1
        except BrokenExecutor:
            # Only with one worker is it certain which file brought the process down.
            if workers == 1:
                yield Outcome(str(files[done]), error="Reading it crashed. Export it again.")
                done += 1
            workers = 1


def _outcome(
    file: Path, chosen: Choices | Settings | None, reading: ReadOptions
) -> tuple[Outcome, Paths]:
    """With the files that were read for it, which a worker's parent cannot know."""
    with tracking_inputs() as inputs:
        try:
            return Outcome(str(file), analyze_recording(read(file, **reading), chosen)), inputs
        except MyogaugeError as error:
            cause = str(error)
        except Exception as error:  # One file must not cost the others their table.
            cause = f"Myogauge failed on it ({error!r}). Analyse it alone, and report what it says."
        return Outcome(str(file), error=cause), inputs
