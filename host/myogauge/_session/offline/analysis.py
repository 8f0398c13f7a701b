"""The analysis of one recording or of many files, with what a log knows of itself."""

import multiprocessing
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from myogauge._core.errors import MyogaugeError
from myogauge._core.recording import Recording
from myogauge._core.results import Analysis, shifted
from myogauge._core.study import Outcome
from myogauge._io.log.results import analyze_log
from myogauge._io.log.samples import log_of
from myogauge._io.readers import read
from myogauge._io.sources import ReadOptions
from myogauge._methods.analysis import Progress, analyze
from myogauge_shared.settings import Settings

from .choices import Choices


def analyze_recording(
    recording: Recording, chosen: Choices | Settings | None = None, progress: Progress | None = None
) -> Analysis:
    """``Settings`` are complete. ``Choices`` leave the rest to the log, or to the defaults."""
    if isinstance(chosen, Choices) and chosen.span_s:
        part = recording.crop(*chosen.span_s)
        analysis = analyze_recording(part, replace(chosen, span_s=None), progress)
        return shifted(analysis, chosen.span_s[0])
    log = log_of(recording)
    if not isinstance(chosen, Settings):
        chosen = (chosen or Choices()).settings(log.header.settings if log else None)
    if log:
        return analyze_log(log, recording, chosen, progress)
    return analyze(recording, chosen, progress)


def analyze_each(
    files: Sequence[Path], chosen: Choices | Settings | None, reading: ReadOptions, workers: int
) -> Iterator[Outcome]:
    """In order, and past any file that fails. With no ``workers``, in this process."""
    if not workers:
        yield from (_outcome(file, chosen, reading) for file in files)
        return
    done, workers = 0, min(len(files), workers)
    while done < len(files):
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
        try:
            futures = deque(pool.submit(_outcome, file, chosen, reading) for file in files[done:])
            while futures:
                yield futures.popleft().result()
                done += 1
        except BrokenExecutor:
            # Only with one worker is it certain which file brought the process down.
            if workers == 1:
                yield Outcome(str(files[done]), error="Reading it crashed. Export it again.")
                done += 1
            workers = 1
        finally:
            pool.shutdown(cancel_futures=True)


def _outcome(file: Path, chosen: Choices | Settings | None, reading: ReadOptions) -> Outcome:
    try:
        return Outcome(str(file), analyze_recording(read(file, **reading), chosen))
    except MyogaugeError as error:
        return Outcome(str(file), error=str(error))
