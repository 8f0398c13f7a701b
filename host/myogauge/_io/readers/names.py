"""What a channel's label says: its name, its unit and what it measures."""

import re
import unicodedata
from collections.abc import Iterable

from myogauge._core.recording import Kind

MICROVOLTS_PER = {"uV": 1.0, "mV": 1e3, "V": 1e6, "nV": 1e-3}
SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}
EMG_UNITS = (*MICROVOLTS_PER, "counts")

# The micro sign, and what becomes of it in the wrong code page.
_MICRO = "(?:u|[âî]?μ|î1⁄4|æ|[?\ufffd]{1,2}|mi[ck]ro[ -]?)"
_VOLT = "v(?:olts?)?"
_SECOND = "s(?:e[ck](?:onds?|unden?)?|ecs)?"
_SPELLINGS = {
    "uV": f"{_MICRO}{_VOLT}|мкв",
    "mV": f"m(?:illi[ -]?)?{_VOLT}|мв",
    "nV": f"n(?:ano)?{_VOLT}",
    "V": _VOLT,
    "counts": "(?:adc ?)?counts?|adc|adu|lsb|bits?",
    "s": _SECOND,
    "ms": f"m(?:illi)?{_SECOND}",
    "us": f"{_MICRO}{_SECOND}|micros",
    "ns": f"n(?:ano)?{_SECOND}",
    "min": "min(?:utes?)?",
}
_KIND_BY_UNIT: dict[Kind, str] = {
    "moment": r"n[ .·*-]?m{1,2}|newton[ -]?met(?:er|re)s?",
    "force": r"k?n|newtons?|kgf?|lb[fs]?",
    "travel": r"[mc]?m",
    "motion": r"g|m/s(?:\^?2|/s)?|(?:deg(?:rees?)?|°|rad)(?:/s(?:ec)?)?|dps",
    "other": r"%|hz|bpm|°c|k?ohms?|[kmh]?pa|mmhg|s|ms|us|ns|min",
}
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
_TIME_WORDS = r"(?:time|timestamp|zeit|temps|tiempo|tempo|tijd|czas|время|时间|時間)s?"


def folded(text: str) -> str:
    """The form in which two spellings of one name compare equal."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)))


def standard_unit(text: str | None) -> str | None:
    """One spelling for each unit of voltage or time; any other unit as written."""
    text = (text or "").strip("()[] \t")
    spelling = folded(text)
    for unit, pattern in _SPELLINGS.items():
        if re.fullmatch(pattern, spelling.replace(" ", "")):
            return unit
    return None if spelling in ("", "-", "n/a", "none", "unknown") else text


def is_unit(text: str) -> bool:
    unit = standard_unit(text)
    if unit is None:
        return False
    if unit in _SPELLINGS or folded(unit) in ("a.u.", "au", "%mvc", "% mvc"):
        return True
    return any(re.fullmatch(pattern, folded(unit)) for pattern in _KIND_BY_UNIT.values())


def split_label(label: str) -> tuple[str, str | None]:
    """Part "biceps (uV)" or "time_ms" into name and unit. "biceps (left)" is all name."""
    label = " ".join(label.replace("（", "(").replace("）", ")").split())
    bracketed = re.fullmatch(r"(.*?)[ _]*[(\[]([^()\[\]]+)[)\]]", label)
    if bracketed and is_unit(bracketed[2]):
        return bracketed[1], standard_unit(bracketed[2])
    suffixed = re.fullmatch(r"(.+?)(?: in |[ _/,]+)([^ _/,]+)", label)
    if suffixed:
        name, unit = suffixed[1], standard_unit(suffixed[2])
        if unit in ("uV", "mV", "counts") or suffixed[2] == "V":
            return name, unit
        if unit in SECONDS_PER and is_time(name):
            return name, unit
    return label, None


def is_time(name: str) -> bool:
    parts = words(name)
    if folded(name) in ("t", "s", "ms", "us", "sec", "secs", "seconds", "millis", "micros"):
        return True
    return "emg" not in parts[-1:] and any(
        re.fullmatch(f"{_TIME_WORDS}|datetime|elapsed|milliseconds", word) for word in parts
    )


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
    for kind, pattern in _KIND_BY_UNIT.items():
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
