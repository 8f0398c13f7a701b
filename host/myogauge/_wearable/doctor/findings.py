"""What a check found, and the checks of the wearable as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

_SLOWEST_ANSWER_S = 0.5
_LOW_BATTERY_PERCENT = 20
# Twice what an ADS1298's own oscillator may be off at room temperature.
_TOLERATED_RATE_ERROR = 0.01


@dataclass(frozen=True)
class Finding:
    """One check's outcome.

    Attributes:
        check: A fixed name, for scripts.
        remedy: What to do, or None if nothing needs doing.
        channel: The EMG channel that it concerns, if any.
    """

    check: str
    text: str
    remedy: str | None = None
    channel: str | None = None

    @property
    def ok(self) -> bool:
        return self.remedy is None


def judge_self_test(runtime: str, problem: str | None, notices: Sequence[str]) -> list[Finding]:
    remedy = "Mend what it names, restart the wearable, and check again."
    return [
        Finding("self_test", problem, remedy)
        if problem
        else Finding("self_test", f"Passed on {runtime}."),
        *(Finding("notice", notice, remedy) for notice in notices),
    ]


def judge_battery(percent: int | None) -> Finding:
    if percent is None:
        return Finding("battery", "Not measured by this wearable.")
    remedy = "Take the wearable off, then charge or change its battery."
    return Finding("battery", f"{percent} %", remedy if percent < _LOW_BATTERY_PERCENT else None)


def judge_link(
    answer_s: float, sample_count: int, lost_samples: int, is_radio: bool
) -> list[Finding]:
    """``lost_samples`` are those that left the wearable and never arrived."""
    remedy = (
        "Bring the wearable closer, with no body or wall between it and the computer."
        if is_radio
        else "Try another USB cable, without a hub, and close programs that load the computer."
    )
    is_slow = answer_s > _SLOWEST_ANSWER_S
    losses = f"{lost_samples:,} of {sample_count:,}"
    return [
        Finding("answer_time", f"{1000 * answer_s:.0f} ms", remedy if is_slow else None),
        Finding("lost_samples", losses, remedy if lost_samples else None),
    ]


def judge_overruns(overrun_samples: int) -> Finding:
    if not overrun_samples:
        return Finding("overruns", "None: the wearable keeps up.")
    return Finding(
        "overruns",
        f"The wearable fell behind and missed {overrun_samples:,} samples.",
        "Name fewer channels in board.json, and install it with --config.",
    )


def judge_rate(nominal_hz: float, measured_hz: float | None) -> Finding:
    if measured_hz is None:
        return Finding("sample_rate", "Not measured: too little was recorded.", "Check for longer.")
    error = measured_hz / nominal_hz - 1
    remedy = "Times and frequencies are off by as much. Check the front end's clock and supply."
    return Finding(
        "sample_rate",
        f"{measured_hz:.1f} Hz, {100 * error:+z.1f} % from {nominal_hz:g} Hz",
        remedy if abs(error) > _TOLERATED_RATE_ERROR else None,
    )
