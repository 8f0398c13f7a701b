"""A trunk calibration and a prediction in plain words."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from myogauge._core.errors import listed
from myogauge._core.recording import Reading
from myogauge._core.wording import percent
from myogauge._methods.quality import warnings_of

from .limits import NIOSH_LIMIT_N
from .model import SCOPE, TrunkModel
from .prediction import TrunkLoad

MOMENTS = {"Mx": "extension", "My": "right bend", "Mz": "left twist"}

_LIMIT = f"NIOSH's limit of {NIOSH_LIMIT_N:.0f} N"
_UNDECIDED = f"Undecided: the disc's compression may have been on either side of {_LIMIT}."
_BASELINE = "One gain on the back muscles' mean EMG"


def of_calibration(model: TrunkModel) -> list[str]:
    about = model.about
    axes = ", ".join(f"{name} {100 * cv:.0f} %" for name, cv in about["cv_by_axis"].items())
    sentences = [
        f"The model misses the measured moments by {100 * about['cv']:.0f} % (CV; {axes})."
    ]
    if about["held_out_cv"] is not None:
        sentences.append(f"On a trial that was left out, by {100 * about['held_out_cv']:.0f} %.")
    if simple := about.get("baseline_held_out_cv") or about.get("baseline_cv"):
        sentences.append(f"{_BASELINE} misses them by {100 * simple:.0f} %.")
    if about["damping"] is None:
        constants = " and ".join(f"{1000 * tau_s:.0f}" for tau_s in about["time_constants_s"])
        shares = " and ".join(f"{100 * share:.0f}" for share in about["modal_shares"])
        lag = f"time constants of {constants} ms (modal shares {shares} %)"
    else:
        lag = "a resonance at {natural_frequency_hz:.1f} Hz, damped by {damping:.2f}".format(
            **about
        )
    sentences.append(
        f"Stress follows EMG with {lag}, a delay of {1000 * about['delay_s']:.0f} ms and a cut-off "
        f"of {about['cutoff_hz']:.1f} Hz."
    )
    alike = about["input_correlations"]
    if pairs := [(alike[a][b], a, b) for a, b in combinations(model.names, 2)]:
        sentences.append("The most alike inputs are {1} and {2} (r = {0:.2f}).".format(*max(pairs)))
    return [*sentences, SCOPE]


def of_load(load: TrunkLoad) -> list[str]:
    found = load.to_dict()
    sentences = [
        *_of_compression(load, found["peak_compression_n"], found["over_limit_s"]),
        f"Shear peaked at {found['peak_shear_n']:.0f} N. On average "
        f"{100 * found['mean_co_contraction']:.0f} % of the muscles' moments cancelled out.",
    ]
    if load.cv is not None:
        sentences.append(f"The model missed the measured moments by {100 * load.cv:.0f} % (CV).")
    if load.baseline_cv is not None:
        sentences.append(f"{_BASELINE} missed them by {100 * load.baseline_cv:.0f} %.")
    if load.mains_hz:
        sentences.append(f"Mains hum was removed from {listed(list(load.mains_hz))}.")
    return [*sentences, SCOPE]


def of_task(model: TrunkModel, load: TrunkLoad) -> list[str]:
    """A doubt about the model comes before any load that it gives."""
    doubt = "The disc load is in doubt: the model's stresses are not physiological."
    return [doubt, *of_load(load)] if model.unphysiological else of_load(load)


def of_validation(title: str, load: TrunkLoad) -> list[str]:
    model, simple = percent(load.cv), percent(load.baseline_cv)
    return [f"{title}: missed by {model} (CV); one gain, by {simple}.", *warnings_of(load.doubts)]


def of_readings(readings: Sequence[Reading]) -> list[str]:
    """What was doubtful in a live recording, which its peak alone would not show."""
    verdicts = {reading.values.get("verdict") for reading in readings}
    is_open = "undecided" in verdicts and "over" not in verdicts
    times_s: dict[str, list[float]] = {}
    for reading in readings:
        for doubt in reading.values.get("doubtful", ()):
            times_s.setdefault(doubt, []).append(reading.t_s)
    return [
        *([_UNDECIDED] if is_open else []),
        *(f"{d}, between {t[0]:.1f} and {t[-1]:.1f} s." for d, t in times_s.items()),
    ]


def _of_compression(load: TrunkLoad, peak_n: float, over_s: float) -> Iterator[str]:
    peaked = f"The disc's compression peaked at {peak_n:.0f} N"
    yield {
        "over": f"{peaked}, and was over {_LIMIT} for {over_s:.1f} s.",
        "under": f"{peaked}, under {_LIMIT}.",
        "undecided": _UNDECIDED,
    }[load.verdict]
    if load.compression_range_n:
        names = listed(list(dict.fromkeys(d.channel for d in load.doubts)))
        least_n, most_n = load.peak_range_n
        guess = f" The best guess is {peak_n:.0f} N." if load.verdict == "undecided" else ""
        yield (
            f"The signal of {names} is doubtful. Whatever it hid, the model's peak lies between "
            f"{least_n:.0f} and {most_n:.0f} N.{guess}"
        )
