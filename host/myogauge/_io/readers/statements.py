"""The rate, unit and names that the lines above a table state, in any exporter's words."""

import re
from collections.abc import Sequence

from . import names
from .encoding import respaced

_NUMBER = r"(?P<number>\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_LINE_START = r"^[^\w\n]*"
_GAP = r"[^\w\n]*"
_RATE_WORDS = (
    r"sampl(?:e|ing)[ _]?(?:rate|freq\w*)|\bfs(?:_hz)?|samples (?:per |/ ?)sec(?:ond)?"
    r"|abtast(?:rate|frequenz)|(?:taxa|freq\w*\.?|frecuencia) de (?:amostragem|muestreo)"
    r"|fr[ée]quence d.[ée]chantillonnage|frequenza di campionamento"
    # Further into a line, a frequency is a filter's.
    rf"|{_LINE_START}(?:freq(?:uen[cz][ye]?|[uü][eê]ncia)?|rate(?= ?[:=(]))"
)
_RATE = re.compile(
    rf"(?:{_RATE_WORDS}){_GAP}(?:(?:in )?(?P<before>k?hz){_GAP})?{_NUMBER} ?(?P<after>khz)?",
    re.IGNORECASE | re.MULTILINE,
)
_INTERVAL = re.compile(
    rf"sampl(?:e|ing)[ _]?(?:interval|period){_GAP}(?:(?P<before>[^\W\d]+){_GAP})?"
    rf"{_NUMBER} ?(?P<after>[^\W\d]*)",
    re.IGNORECASE,
)
_PER_SAMPLE = re.compile(rf"(?<![\d.,]){_NUMBER} ?(?P<after>\w?sec)/sample", re.I)
_UNITS = re.compile(rf"{_LINE_START}(?:measure(?:ment)? |y.)?uni(?:ts?|dades?)\b(.*)", re.I)
_LABELS = re.compile(rf"{_LINE_START}(?:channel )?(?:labels?|names|columns) ?(?::=|[:=])(.*)", re.I)


def is_statement(line: str) -> bool:
    """Whether a line says something about the recording, and so does not head the columns."""
    patterns = (_RATE, _INTERVAL, _PER_SAMPLE, _LABELS)
    return ":=" in line or any(pattern.search(respaced(line)) for pattern in patterns)


def rate_hz(lines: Sequence[str]) -> float | None:
    text = respaced("\n".join(lines))
    # A line that speaks of sampling goes before a bare "Frequency".
    if stated := min(_RATE.finditer(text), key=_is_bare, default=None):
        if "khz" in f"{stated['before']}{stated['after']}".lower():
            return 1000 * _number(stated)
        grouped = re.fullmatch(r"[1-9]\d?,\d00", stated["number"])
        return _number(stated) * (1000 if grouped else 1)
    if (stated := _INTERVAL.search(text) or _PER_SAMPLE.search(text)) and _number(stated):
        unit = names.standard_unit(stated.groupdict().get("before") or stated["after"])
        if unit in names.SECONDS_PER:
            return rate_of_interval_hz(_number(stated), unit)
    return None


def rate_of_interval_hz(interval: float, unit: str) -> float:
    """Without the last digits, in which binary fractions differ from the decimal ones meant."""
    return float(f"{1 / interval / names.SECONDS_PER[unit]:.9g}")


def units(lines: Sequence[str]) -> list[str | None]:
    """One unit for all signals, or one for each."""
    found = _listed(_UNITS, lines)
    return [names.standard_unit(u) for u in found] if any(map(names.is_unit, found)) else []


def labels(lines: Sequence[str]) -> list[str]:
    return _listed(_LABELS, lines)


def _listed(pattern: re.Pattern[str], lines: Sequence[str]) -> list[str]:
    stated = next(filter(None, map(pattern.match, lines)), None)
    cells = (cell.strip(' :="') for cell in re.split(r"[\t,;|]", stated[1] if stated else ""))
    return [cell for cell in cells if cell]


def _is_bare(stated: re.Match[str]) -> bool:
    return bool(re.match(r"\W*(?:freq\w*|rate)\W*(?:k?hz\W*)?\d", stated[0], re.IGNORECASE))


def _number(stated: re.Match[str]) -> float:
    return float(stated["number"].replace(",", "."))
