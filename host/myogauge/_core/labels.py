"""A channel's label: its name and unit, and the channel that a user means by one."""

import re
import unicodedata
from collections.abc import Sequence

from .errors import InputError, listed
from .recording import Channel, Kind

SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}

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
KIND_BY_UNIT: dict[Kind, str] = {
    "moment": r"n[ .·*-]?m{1,2}|newton[ -]?met(?:er|re)s?",
    "force": r"k?n|newtons?|kgf?|lb[fs]?",
    "travel": r"[mc]?m",
    "motion": r"g|m/s(?:\^?2|/s)?|(?:deg(?:rees?)?|°|rad)(?:/s(?:ec)?)?|dps",
    "other": r"%|hz|bpm|°c|k?ohms?|[kmh]?pa|mmhg|s|ms|us|ns|min",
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
    return None if re.fullmatch(r"|-|n/a|none|unknown|no[ _]?units?", spelling) else text


def is_unit(text: str) -> bool:
    unit = standard_unit(text)
    if unit is None:
        return False
    if unit in _SPELLINGS or folded(unit) in ("a.u.", "au", "%mvc", "% mvc"):
        return True
    return any(re.fullmatch(pattern, folded(unit)) for pattern in KIND_BY_UNIT.values())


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


def find_channel(channels: Sequence[Channel], wanted: str, option: str) -> Channel:
    matches = [channel for channel in channels if channel.name == wanted]
    for spelling in (wanted, split_label(wanted)[0]):
        matches = matches or [c for c in channels if folded(c.name) == folded(spelling)]
    if len(matches) == 1:
        return matches[0]
    problem = "matches several channels" if matches else "is not a channel of this recording"
    choices = listed([channel.name for channel in channels], 64)
    raise InputError(f"{option} {wanted!r} {problem}. Choose from: {choices}.")
