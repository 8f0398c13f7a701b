"""Whether what came from the wearable is what ``analyze`` finds in the same samples."""

from collections.abc import Sequence

from myogauge import Analysis, Repetition, Window

# Summaries travel rounded, and the wearable computes in 32-bit floats.
_MF_HZ = 0.5
_EA_SHARE = 0.01
_POLE_MAGNITUDE = 0.01
_REPS_LEFT = 0.1


def differences(found: Analysis, expected: Analysis) -> list[str]:
    faults = rep_differences(found.reps, expected.reps)
    for name, windows in expected.windows.items():
        if [w.t_s for w in found.windows[name]] != [w.t_s for w in windows]:
            faults.append(f"{len(found.windows[name])} windows of {name}, not {len(windows)}")
        elif list(map(_flags, found.windows[name])) != list(map(_flags, windows)):
            faults.append(f"other flags on {name}")
    return faults


def rep_differences(found: Sequence[Repetition], expected: Sequence[Repetition]) -> list[str]:
    if len(found) != len(expected) or not expected:
        return [f"{len(found)} repetitions, where analyze finds {len(expected)}"]
    pairs = zip(found, expected, strict=True)
    return [f"another result at {b.start_s:.1f} s" for a, b in pairs if not _are_alike(a, b)][:3]


def _flags(window: Window) -> set[str]:
    """At rest, the hum that the notches leave hovers at its flag's limit; rounding decides."""
    return set(window.flags) - (set() if window.active else {"mains"})


def _are_alike(found: Repetition, expected: Repetition) -> bool:
    left = [rep.reps_left.value if rep.reps_left else None for rep in (found, expected)]
    pairs = [(found.channels[name], channel) for name, channel in expected.channels.items()]
    return (
        (found.start_s, found.end_s) == (expected.start_s, expected.end_s)
        and _is_near(left[0], left[1], _REPS_LEFT)
        and all(_is_near(a.mf_hz, b.mf_hz, _MF_HZ) for a, b in pairs)
        and all(_is_near(a.ea, b.ea, _EA_SHARE * (b.ea or 0)) for a, b in pairs)
        and all(
            _is_near(a.mean_pole_magnitude, b.mean_pole_magnitude, _POLE_MAGNITUDE)
            for a, b in pairs
        )
    )


def _is_near(found: float | None, expected: float | None, tolerance: float) -> bool:
    if found is None or expected is None:
        return found is expected
    return abs(found - expected) <= tolerance
