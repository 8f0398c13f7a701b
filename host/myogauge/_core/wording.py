"""Results in plain words, the same in every view."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from myogauge._core.sets import SetChannel, SetResult

if TYPE_CHECKING:
    from myogauge._core.recording import Reading
    from myogauge._core.results import Analysis, Forecast, Window

UNKNOWN = "-"
STEADY = "steady"
LEVEL = "The level runs from 0, fresh, to about 1, as at a typical failure."

VERDICTS = {"fatigue": "fatigue", "none": "no fatigue", "undecided": "undecided"}

# Luttmann's names would read as verdicts: a muscle that is failing has "less force".
QUADRANTS = {
    "fatigue": "EA up, MF down",
    "more_force": "both up",
    "less_force": "both down",
    "recovery": "EA down, MF up",
}

FLAGS = {
    "clipped": "clipped",
    "flat": "no signal",
    "gap": "samples missing",
    "mains": "mains hum",
    "lead_off": "electrode off",
    "artefact": "artefact",
    "force_range": "force out of range",
}

REMEDIES = {
    "clipped": "Lower the amplifier's gain, and check the reference electrode.",
    "flat": "Check that the sensor has power and that its cable is plugged in.",
    "gap": "Check the cable or the radio link of the system that recorded it.",
    "mains": "Unplug chargers, move away from power cables, and use fresh electrodes.",
    "lead_off": "Clean the skin and press the electrode back on, or replace it.",
    "artefact": "Tape the cables down, and keep clothing and equipment off the electrodes.",
    "force_range": "Stay within the calibrated forces, or calibrate at this one too.",
}


def flags(names: Iterable[str]) -> str:
    return ", ".join(FLAGS[name] for name in names)


def signal(window: "Window") -> str:
    """One doubt fits on the line. A loose electrode explains all the others."""
    return flags(["lead_off"] if "lead_off" in window.flags else window.flags[:1]) or "good"


def flagged_share(flag: str, windows: Sequence["Window"]) -> str:
    """Empty if no window has the flag."""
    flagged = sum(flag in window.flags for window in windows)
    return f"{100 * flagged / len(windows):.3g} %" if flagged else ""


def hum_frequencies(analysis: "Analysis") -> str:
    """Such as "50" or "50 and 60". Empty if no hum was found."""
    return " and ".join(map(str, sorted(set(filter(None, analysis.mains_hz.values())))))


def work(sets: Sequence[SetResult]) -> str:
    """Such as "12 repetitions", "a hold of 52 s" or "2 sets and 1 hold"."""
    if len(sets) == 1:
        (only,) = sets
        return count(only.reps, "repetition") if only.reps else f"a hold of {only.duration_s:.0f} s"
    kinds = Counter("set" if each.reps else "hold" for each in sets)
    return " and ".join(count(amount, kind) for kind, amount in kinds.items())


def verdict(reading: SetResult | SetChannel) -> tuple[str, str, str]:
    """The cells of a table's verdict, level and MF drop."""
    return VERDICTS[reading.verdict], number(reading.level, 2), percent(reading.mf_drop)


def number(value: float | None, decimals: int = 0) -> str:
    return UNKNOWN if value is None else f"{value:z.{decimals}f}"


def amplitude(value: float | None) -> str:
    """Three digits at least: in an unknown unit, an amplitude may be of any size."""
    return number(value) if value is None or value >= 100 else f"{value:.3g}"


def unit(name: str) -> str:
    return "" if name == "unknown" else name.replace("uV", "µV")


def percent(fraction: float | None) -> str:
    return UNKNOWN if fraction is None else f"{100 * fraction:z.0f} %"


def forecast(left: "Forecast | None") -> str:
    return UNKNOWN if left is None else f"{left.value:.0f} ({left.low:.0f}-{left.high:.0f})"


def reading(latest: "Reading") -> str:
    values = latest.values
    named = values.get("doubts", values.get("flags"))
    doubts = f" ({', '.join(named)})" if named else ""
    if latest.name == "trunk":
        return f"Compression: {values['compression_n']:.0f} N{doubts}"
    return f"FSI: {number(values['fsi'], 2)}{doubts}"


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def clock(time_s: float) -> str:
    minutes, seconds = divmod(int(time_s), 60)
    if minutes < 60:
        return f"{minutes}:{seconds:02}"
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
