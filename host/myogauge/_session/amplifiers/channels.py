"""Which of an amplifier's columns are EMG, judged as a file's are, from their first second."""

from dataclasses import dataclass

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.labels import find_channel
from myogauge._core.recording import Channel, Floats
from myogauge._io.readers import names, selection
from myogauge._io.readers.finish import no_unit_warning
from myogauge._io.readers.options import Options
from myogauge_shared.settings import Input

from .stream import Stream

_ADC_TOPS = (2**10 - 1, 2**12 - 1)
_LARGEST_SAMPLE = 1e12


@dataclass(frozen=True)
class Chosen:
    """``places`` has the column of each input and then of each sensor, and ``factors`` its gain."""

    inputs: list[Input]
    sensors: list[Input]
    places: list[int]
    factors: Floats
    warnings: list[str]

    def in_units(self, rows: Floats) -> Floats:
        """A row for each input and then each sensor. An absurd value is no sample."""
        block = rows[:, self.places].T
        return np.where(np.abs(block) < _LARGEST_SAMPLE, block, np.nan) * self.factors[:, None]


def choose(stream: Stream, first_rows: Floats, options: Options) -> Chosen:
    channels = [
        Channel(c.name, c.kind or names.presumed_kind(c.name, c.unit), c.unit, stream.rate_hz, row)
        for c, row in zip(stream.columns, first_rows.T, strict=True)
    ]
    sensors = [c for c in channels if c.kind in ("force", "travel")]
    if options.force is not None:
        force = find_channel(channels, options.force, "--force-channel")
        sensors = [force, *(c for c in sensors if c.kind == "travel" and c is not force)]
    emg, warnings = _emg(stream, [c for c in channels if c not in sensors], options)
    units = [c.unit if c.unit in names.EMG_UNITS else options.unit or c.unit for c in emg]
    if unknown := [
        c.name for c, unit in zip(emg, units, strict=True) if unit not in names.EMG_UNITS
    ]:
        warnings.append(no_unit_warning(unknown))
    return Chosen(
        [
            Input(c.name, "uV")
            if unit in names.MICROVOLTS_PER
            else Input(c.name, unit or "unknown", rails=_adc_rails(c.samples))
            for c, unit in zip(emg, units, strict=True)
        ],
        [
            Input(c.name, c.unit or "unknown", kind="travel" if c.kind == "travel" else "force")
            for c in sensors
        ],
        [channels.index(c) for c in emg + sensors],
        np.array(
            [names.MICROVOLTS_PER.get(unit or "", 1.0) for unit in units] + [1] * len(sensors)
        ),
        warnings,
    )


def _emg(
    stream: Stream, channels: list[Channel], options: Options
) -> tuple[list[Channel], list[str]]:
    if options.emg:
        chosen = (find_channel(channels, name, "--emg") for name in options.emg)
        return list(dict.fromkeys(chosen)), []
    reasons = selection.set_aside(channels, any(c.kind == "emg" for c in stream.columns))
    emg = [c for c in channels if c.kind == "emg" and c not in reasons]
    if not emg:
        found = listed([c.name for c in channels], 12) or "nothing"
        raise InputError(f"No EMG channel was found among: {found}. Name one with --emg.")
    return emg, selection.notes([*emg, *reasons], reasons, None)


def _adc_rails(counts: Floats) -> tuple[float, float] | None:
    """Raw EMG in whole counts rests near the middle of its converter's range."""
    counts = counts[np.isfinite(counts)]
    if not len(counts) or np.any(counts % 1) or counts.min() < 0:
        return None
    fitting = (top for top in _ADC_TOPS if 0.3 < counts.mean() / top < 0.7 and counts.max() <= top)
    return next(((0, top) for top in fitting), None)
