"""EMG of 200 to 500 Hz, which gives counts and amplitude but has no spectrum to trust."""

from collections.abc import Collection
from dataclasses import replace

from myogauge._core.errors import listed
from myogauge._core.recording import Recording
from myogauge._core.results import Analysis
from myogauge._core.sets import SetChannel, with_channels
from myogauge._methods.chain_input import SLOWEST_RATE_HZ
from myogauge_shared.settings import MAX_CORNER_PER_RATE, Settings

# A little under 200 Hz, since such loggers' clocks run slow.
SLOWEST_COUNTED_HZ = 190


def slow_channels(recording: Recording) -> dict[str, float]:
    """Each one's rate in Hz, by its name."""
    return {c.name: c.fs_hz for c in recording.emg if c.fs_hz < SLOWEST_RATE_HZ}


def settings_for(recording: Recording, settings: Settings) -> Settings:
    """Without what needs a spectrum, and within the band that the fastest channel has."""
    low_hz, high_hz = settings.band_hz
    fastest_hz = max(max(channel.fs_hz for channel in recording.emg), SLOWEST_COUNTED_HZ)
    if fastest_hz < SLOWEST_RATE_HZ:
        high_hz = min(high_hz, int(MAX_CORNER_PER_RATE * fastest_hz))
    return Settings(settings.task, (min(low_hz, high_hz / 2), high_hz), settings.mains_hz)


def warning_about(rates_hz: dict[str, float], settings: Settings) -> str:
    names = listed([f"'{name}'" for name in rates_hz])
    unused = " The model or profile was not used." if settings.model or settings.profile else ""
    return (
        f"At {min(rates_hz.values()):g} Hz, {names} can give counts, times and amplitude. The rate "
        "rules out median frequency, poles, fatigue and forecasts: for those, record at "
        f"{SLOWEST_RATE_HZ} Hz or more, and better 1000.{unused}"
    )


def without_spectra(analysis: Analysis, names: Collection[str]) -> Analysis:
    windows = {
        name: tuple(
            replace(w, mf_hz=None, fatigue=None, mf_drop=None, quadrant=None)
            for w in analysis.windows[name]
        )
        for name in names
    }
    reps = []
    for rep in analysis.reps:
        bare = {
            name: replace(
                rep.channels[name], poles=None, mean_pole_magnitude=None, mf_hz=None, dimitrov=None
            )
            for name in names
        }
        reps.append(replace(rep, channels={**rep.channels, **bare}))
    undecided = dict.fromkeys(names, SetChannel())
    return replace(
        analysis,
        windows={**analysis.windows, **windows},
        reps=tuple(reps),
        sets=tuple(with_channels(each, {**each.channels, **undecided}) for each in analysis.sets),
    )
