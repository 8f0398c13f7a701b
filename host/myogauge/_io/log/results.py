"""From what a wearable reported to an Analysis, the same while recording and afterwards."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from myogauge._core.errors import InputError
from myogauge._core.recording import Marker, Recording
from myogauge._core.results import Analysis
from myogauge._core.sets import with_channels
from myogauge._methods.analysis import analyze
from myogauge._methods.result_builder import ResultBuilder
from myogauge_shared.settings import Settings

from .reader import Log
from .samples import is_cropped
from .schema import Header, Totals, warnings_about


def wearable_analysis(
    header: Header, totals: Totals, results: ResultBuilder, markers: Iterable[Marker]
) -> Analysis:
    return results.build(
        header.runtime,
        totals.sample_count,
        totals.lost_samples,
        markers,
        warnings_about(header, totals),
        totals.measured_rate_hz,
    )


def analyze_log(
    log: Log,
    recording: Recording,
    settings: Settings,
    progress: Callable[[float], None] | None = None,
) -> Analysis:
    """Analyse ``recording``, which was read from ``log``, without losing what the wearable knew.

    The raw samples are analysed again. If they hold less than the wearable saw, and the settings
    are the log's, the wearable's own summaries are returned, for the same channels.
    """
    shortfall, is_whole = _shortfall(log), not is_cropped(recording)
    units = {source.name: source.unit for source in log.header.inputs}
    same_units = all(units.get(c.name) == (c.unit or "unknown") for c in recording.emg)
    is_as_logged = is_whole and same_units and settings.to_dict() == log.header.settings.to_dict()
    if shortfall and is_as_logged:
        note = f"These are the wearable's stored results, since {shortfall}."
        stored = _only(_stored(log), [channel.name for channel in recording.emg])
        if not (log.header.keeps_raw and _has_unanalysed_channel(stored)):
            return replace(stored, warnings=(*stored.warnings, note))
    if not (log.header.keeps_raw or is_whole):
        raise InputError("The log holds no raw samples to take a part of. Analyse all of it.")
    if not log.header.keeps_raw:
        raise InputError(
            "The log holds no raw samples, so it cannot be analysed with other settings. "
            "Leave out --task, --band, --mains and --unit, or record without --no-raw."
        )
    analysis = analyze(recording, settings, progress)
    if log.header.is_from_amplifier and is_whole:  # It counted its own samples, not the chain's.
        analysis = replace(analysis, lost_samples=log.totals.lost_samples)
    notes = [f"The wearable knew more than this analysis does, since {shortfall}."]
    return replace(
        analysis,
        warnings=tuple(dict.fromkeys((*analysis.warnings, *(notes if shortfall else ())))),
        measured_fs_hz=log.totals.measured_rate_hz,
        readings=log.readings() if is_whole else (),
    )


def _shortfall(log: Log) -> str | None:
    if not log.header.keeps_raw:
        return "the log holds no raw samples"
    if log.header.is_from_amplifier:
        return None
    if log.header.compact_step:
        return "Bluetooth carries only a compact form of the signal"
    if log.totals.lost_samples:
        return "some raw samples did not reach the log"
    if log.lead_off_channels:
        return "raw samples do not show that an electrode was off"
    return None


def _has_unanalysed_channel(stored: Analysis) -> bool:
    """A wearable with more channels than it can analyse sends the others' windows empty."""
    return any(
        windows and all(window.ea is None and not window.flags for window in windows)
        for windows in stored.windows.values()
    )


def _stored(log: Log) -> Analysis:
    results = ResultBuilder(log.header.settings, log.header.rate_hz, log.header.inputs)
    for summary in log.summaries():
        results.add(summary)
    results.sets.add_readings(log.sets())
    results.readings += log.readings()
    return wearable_analysis(log.header, log.totals, results, log.markers)


def _only(analysis: Analysis, names: list[str]) -> Analysis:
    return replace(
        analysis,
        units={name: analysis.units[name] for name in names},
        mains_hz={name: analysis.mains_hz[name] for name in names},
        windows={name: analysis.windows[name] for name in names},
        reps=tuple(
            replace(rep, channels={name: rep.channels[name] for name in names})
            for rep in analysis.reps
        ),
        sets=tuple(
            with_channels(each, {name: each.channels[name] for name in names})
            for each in analysis.sets
        ),
    )
