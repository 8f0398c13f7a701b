"""LabVIEW Measurement files, with one time column, one for each channel, or none."""

import re
from dataclasses import replace
from pathlib import Path

from myogauge._core.recording import Recording

from . import encoding, header, names
from .dialect import Dialect
from .options import Options
from .table import assemble
from .text import TextTable

# With Multi_Headings, each segment repeats these lines.
_HEADING = re.compile(
    r"(?:Channels|Samples|Date|Time|[XY]_\w+|X0|Delta_X|Notes|Test_\w+|UUT_\S+)(?:[\t,;]|$)"
    r"|\*\*\*|[\t,; ]*$",
    re.IGNORECASE,
)


def recognises(head: bytes) -> bool:
    return bool(
        re.search(r'(?:^|[\r\n])[ "]*LabVIEW Measurement', encoding.preview(head[:1024]), re.I)
    )


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    at = header.line_starting(table, "X_Value", "LabVIEW")
    separator = next((mark for mark in "\t;," if mark in table.lines[at]), "\t")
    commas = separator != "," and any(re.search(r"\d,\d", line) for line in table.lines[at:])
    table.use(Dialect(separator, "," if commas else "."))
    settings = {row[0].lower(): row for row in table.head[:at] if row}
    titles = header.trimmed(table.head[at])
    units = settings.get("y_unit_label", []) + [""] * len(titles)
    labels = [
        header.Label("X_Value", "s")
        if title.lower() == "x_value"
        else header.Label(title, names.standard_unit(unit))
        for title, unit in zip(titles, units, strict=False)
    ]
    columns = table.parse(at + 1, len(labels), lambda line: "" if _HEADING.match(line) else line)
    step_s = table.dialect.number("".join(settings.get("delta_x", [])[1:2]))
    # Delta_X is rounded to six decimals, so time stamps and --fs are both more exact.
    if "".join(settings.get("x_columns", [])[1:2]).lower() == "no" and step_s and step_s > 0:
        options = replace(options, fs_hz=options.fs_hz or 1 / step_s)
    return assemble(table, header.Header(at + 1, labels, None), columns, options, "LabVIEW lvm")
