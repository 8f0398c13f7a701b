"""myogauge inspect"""

from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType

from myogauge._core import wording

from . import options, output
from .output import plain


def inspect(
    file: options.File,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    mains: options.UnusedMains = None,
    as_json: options.Json = False,
) -> None:
    """Show a file's channels, units, rates and markers."""
    from myogauge._io.export.tables import table_of
    from myogauge._io.log.samples import log_of

    recording = options.read_recording(file, emg, fs, unit, sheet)
    log = log_of(recording)
    contents = {
        "format": recording.format,
        "duration_s": recording.duration_s,
        "channels": list(table_of(recording, "channels").rows),
        "markers": list(table_of(recording, "markers").rows),
        "corrections": [{**each.to_dict(), "text": str(each)} for each in recording.corrections],
        "warnings": recording.warnings,
        "log": log and log.facts(),
    }
    output.warn(recording.warnings)
    if as_json:
        output.show_json(contents)
    else:
        output.show(*_describe(contents))


def _describe(contents: dict[str, Any]) -> Iterator[RenderableType]:
    yield f"{contents['format']}, {contents['duration_s']:.1f} s\n"
    table = output.table("Channel", "Kind", "Unit", "Rate Hz", "Samples", numbers=(3, 4))
    for channel in contents["channels"]:
        table.add_row(
            plain(channel["name"]),
            channel["kind"],
            plain(channel["unit"] or "unknown"),
            f"{channel['fs_hz']:g}",
            f"{channel['samples']:,}",
        )
    yield table
    if log := contents["log"]:
        low_hz, high_hz = log["settings"]["band_hz"]
        task, mains = log["settings"]["task"], log["settings"]["mains_hz"] or "auto"
        versions = ", ".join(f"{part} {version}" for part, version in log["versions"].items())
        yield ""
        yield plain(f"Started:  {log['started_utc']}")
        yield f"Settings: task {task}, band {low_hz:g}-{high_hz:g} Hz, mains {mains}"
        yield plain(f"Versions: {versions}")
        yield plain(f"Runtime:  {log['runtime']}")
        yield f"Lost:     {wording.count(log['lost_samples'], 'sample')}"
    if contents["markers"]:
        yield "\nMarkers"
    for marker in contents["markers"]:
        yield f"{marker['t_s']:7.1f} s  {plain(marker['text'])}"
    if contents["corrections"]:
        yield "\nCorrections"
    for number, correction in enumerate(contents["corrections"], 1):
        yield f"{number:3}  {plain(correction['text'])}"
