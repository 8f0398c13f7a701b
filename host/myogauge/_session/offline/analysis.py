"""The analysis of one recording or of many files, with what a log knows of itself."""

from collections import deque
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from myogauge._core.errors import MyogaugeError
from myogauge._core.inputs import Paths, note_inputs, tracking_inputs
from myogauge._core.outline import outline_of
from myogauge._core.recording import Recording
from myogauge._core.results import Analysis, shifted
from myogauge._core.study import Outcome
from myogauge._io.log.results import analyze_log
from myogauge._io.log.samples import log_of
from myogauge._io.readers import read
from myogauge._io.sources import ReadOptions
from myogauge._methods.amplitude import Reference, reference_of, with_reference
from myogauge._methods.analysis import Progress, analyze
from myogauge._methods.corrections import corrected, kept_part, with_doubts_renewed
from myogauge_shared.settings import Settings

from .choices import Choices
from .labels import labels_of
from .workers import worker_pool


def analyze_recording(
    recording: Recording, chosen: Choices | Settings | None = None, progress: Progress | None = None
) -> Analysis:
    """``Settings`` are complete. ``Choices`` leave the rest to the log, or to the defaults."""
    return corrected(analyze_kept_part(recording, chosen, progress), recording.corrections)


def analyze_kept_part(
    recording: Recording, chosen: Choices | Settings | None = None, progress: Progress | None = None
) -> Analysis:
    """Of the corrections, only a trim and left-out channels are applied so far."""
    part, start_s = kept_part(recording, chosen.span_s if isinstance(chosen, Choices) else None)
    log, reference = log_of(part), chosen.reference if isinstance(chosen, Choices) else None
    if not isinstance(chosen, Settings):
        chosen = (chosen or Choices()).settings(log.header.settings if log else None)
    analysis = analyze_log(log, part, chosen, progress) if log else analyze(part, chosen, progress)
    if start_s:
        analysis = with_doubts_renewed(shifted(analysis, start_s), analysis)
    return analysis if reference is None else with_reference(analysis, reference)


def reference_from(efforts: Iterable[Recording], chosen: Choices | Settings | None) -> Reference:
    """Through the same band and notch as the work, since amplitude depends on both."""
    chosen = chosen or Choices()
    plain = Choices(
        band_hz=(chosen.model or chosen.profile or chosen).band_hz, mains_hz=chosen.mains_hz
    )
    return reference_of(analyze_recording(each, plain) for each in efforts)


def with_outlines(analysis: Analysis, recording: Recording) -> Analysis:
    """For a result that may be drawn. It costs another pass over the samples."""
    span_s = (analysis.start_s, analysis.start_s + analysis.duration_s)
    channels = (each for each in recording.emg if each.name in analysis.windows)
    return replace(analysis, outlines={each.name: outline_of(each, *span_s) for each in channels})


def analyze_each(
    files: Sequence[Path],
    chosen: Choices | Settings | None,
    reading: ReadOptions,
    workers: int,
    labels: Path | None = None,
) -> Generator[Outcome, None, None]:
    """In order, and past any file that fails. With no ``workers``, in this process."""
    known = labels_of(files, labels)
    with closing(_outcomes(files, chosen, reading, workers)) as outcomes:
        for outcome in outcomes:
            yield replace(outcome, person=known[Path(outcome.file)][0])


def _outcomes(
    files: Sequence[Path], chosen: Choices | Settings | None, reading: ReadOptions, workers: int
) -> Generator[Outcome, None, None]:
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
