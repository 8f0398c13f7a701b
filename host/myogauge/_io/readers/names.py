"""What a column's label says that it holds."""

import re
import unicodedata
from collections.abc import Iterable

from myogauge._core.labels import KIND_BY_UNIT
from myogauge._core.labels import SECONDS_PER as SECONDS_PER
from myogauge._core.labels import folded as folded
from myogauge._core.labels import is_time as is_time
from myogauge._core.labels import is_unit as is_unit
from myogauge._core.labels import split_label as split_label
from myogauge._core.labels import standard_unit as standard_unit
from myogauge._core.labels import words as words
from myogauge._core.recording import Kind

MICROVOLTS_PER = {"uV": 1.0, "mV": 1e3, "V": 1e6, "nV": 1e-3}
EMG_UNITS = (*MICROVOLTS_PER, "counts")

_KIND_BY_WORD: dict[Kind, str] = {
    "other": r"markers?|events?|trig(?:ger)?s?|sync|status|labels?|annotations?|comments?|notes?"
    r"|seq|index|counter|(?:time)?stamps?|time|battery|temp(?:erature)?|rpe|borg"
    r"|e[ceko]g|resp|eda|gsr|ppg",
    "emg": r"[si]?emg",
    "moment": r"moments?|torque|m[xyz]",
    "force": r"forces?|kraft|load(?:cell)?|dynamometer|f[xyz]",
    "travel": r"travel|displacement|position|distance",
    "motion": r"acc(?:el\w*)?[xyz]?|gyro?(?:scope)?[xyz]?|mag[xyz]|[ag][xyz]|imu|angle|gonio\w*"
    r"|velocity|quat\w*|roll|pitch|yaw",
}


def is_index(name: str) -> bool:
    pattern = r"|#|unnamed: ?\d+|index|idx|row|nr?\.?|no\.?|i|id|counter|samples?[ _]?"
    return bool(re.fullmatch(pattern + r"(?:index|number|no\.?|#)?", folded(name)))


def is_marker(name: str) -> bool:
    pattern = r"(?:marker|event|trigger|label|annotation|comment|note)s?"
    return any(re.fullmatch(pattern, word) for word in words(name))


def kind_of(name: str, unit: str | None) -> Kind | None:
    """What a channel measures, or None where neither its unit nor its name tells."""
    parts = words(name)
    named = [
        kind
        for kind, pattern in _KIND_BY_WORD.items()
        if any(re.fullmatch(pattern, word) for word in parts)
    ]
    if named[:1] == ["emg"] and unit in (None, "%", *EMG_UNITS):
        return "emg"
    for kind, pattern in KIND_BY_UNIT.items():
        if unit and re.fullmatch(pattern, folded(unit)) and not (kind == "other" and named):
            return kind
    return named[0] if named else None


def unique(names: Iterable[str]) -> list[str]:
    """Printable, distinct names: a second "EMG" becomes "EMG_2", and no name its position."""
    cleaned = [
        " ".join("".join(c if c.isprintable() else " " for c in name).split()) or str(position)
        for position, name in enumerate(names, 1)
    ]
    result: list[str] = []
    for name in cleaned:
        candidate, copy = name, 1
        while candidate in result or (copy > 1 and candidate in cleaned):
            copy += 1
            candidate = f"{name}_{copy}"
        result.append(candidate)
    return [unicodedata.normalize("NFC", name) for name in result]
