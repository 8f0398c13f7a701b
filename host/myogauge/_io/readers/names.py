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
_RELATIVE_UNIT = r"a\.?u\.?|% ?mvc|raw"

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

# These words also occur in the names of EMG channels, as in "EMG class 2".
_WEAK_OTHER = (
    r"class|(?:re)?stimulus|digitals?|(?:foot)?switch|button|ttl|packet|impedance"
    r"|pleth|spo|bvp|pulse|heart|snore|(?:air)?flow|pressure"
)
_MUSCLE = (
    r"(?:m[uú]sc[lu]|bi[cz]ep|tri[cz]ep|delto|trapez|pector|latiss|vast[uo]|rect[uo]|femor|gastroc"
    r"|sole[uo]|tibial|perone|fibular|glut|hamstr|quadric|semit|semim|brachi|flexor|extensor|erector"
    r"|multif|obliq|abdom|[ai][db]ductor|masseter|temporal|\w+spinat|iliocost|longiss|forearm)\w*"
    r"|delt|traps?|calf|thigh|leg|chin|rf|bf|v[ml]|ta|[fe]c[ru]|fd[si]|edc?|apb"
)
# An amplifier's spare socket, or an electrode of the 10-20 system of EEG.
_OTHER_INPUT = (
    r"(?:aux|analog|voltage|dc|ref|gnd|ground|nothing|unused|spare)[a-z]*[\W_]*\d*"
    r"|(?:fp|af|fc|cp|po|ft|tp|[fcpto])(?:z|\d\d?)(?:-\w+)?"
)


def _has_word(name: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words(name))


def is_emg(name: str) -> bool:
    return _has_word(name, _KIND_BY_WORD["emg"])


def is_muscle(name: str) -> bool:
    return _has_word(name, _MUSCLE)


def is_envelope(name: str) -> bool:
    return _has_word(name, r"env(?:elopes?)?|rms|mav|arv|rectified|integrated|smoothed")


def is_other_input(name: str) -> bool:
    return bool(re.fullmatch(_OTHER_INPUT, folded(name)))


def is_default(name: str) -> bool:
    """Whether an input still has the name that its recorder gave it."""
    return bool(re.fullmatch(r"channel[\W_]*\d+", folded(name)))


def is_index(name: str) -> bool:
    pattern = r"|#|unnamed: ?\d+|index|idx|row|nr?\.?|no\.?|i|id|counter|n?seq|"
    pattern += r"(?:sample|frame|packet|package)s?[ _]?"
    return bool(
        re.fullmatch(pattern + r"(?:index|num(?:ber)?|count(?:er)?|no\.?|#)?", folded(name))
    )


def is_marker(name: str) -> bool:
    return _has_word(name, r"(?:marker|event|trigger|label|annotation|comment|note)s?")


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
    if named:
        return named[0]
    return "other" if _has_word(name, _WEAK_OTHER) and not is_muscle(name) else None


def could_be_emg_unit(unit: str | None) -> bool:
    return unit is None or unit in EMG_UNITS or bool(re.fullmatch(_RELATIVE_UNIT, folded(unit)))


def presumed_kind(name: str, unit: str | None) -> Kind:
    """What a label says, or else EMG if it could be. The samples have the last word."""
    return kind_of(name, unit) or ("emg" if could_be_emg_unit(unit) or is_muscle(name) else "other")


def ratio(unit: str | None, wanted: str | None) -> float | None:
    """What turns a value in one unit into the wanted one; None if they measure different things."""
    for sizes in (MICROVOLTS_PER, SECONDS_PER):
        if unit in sizes and wanted in sizes:
            return sizes[unit] / sizes[wanted]
    return 1.0 if unit == wanted else None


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
