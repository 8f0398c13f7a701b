"""The log's tables, and the facts about a recording that are not a series."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

from myogauge._core.recording import Channel, Kind, SampleSource
from myogauge_shared import VERSION
from myogauge_shared.protocol import PROTOCOL_VERSION
from myogauge_shared.protocol.reports import Identity
from myogauge_shared.settings import Input, Settings

APPLICATION_ID = b"MYOG"
FORMAT_VERSION = 1
# float32 holds every count of a 24-bit ADC exactly, and NaN for a missing one.
COUNT_TYPE = "<f4"
# An ADS1298's own oscillator may be this far off at room temperature.
RATE_TOLERANCE = 0.005

TABLES = f"""
PRAGMA application_id = {int.from_bytes(APPLICATION_ID)};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE recording (
    started_utc TEXT NOT NULL,
    versions TEXT NOT NULL, -- JSON. An amplifier's address is its board, and its firmware is empty.
    runtime TEXT NOT NULL,
    settings TEXT NOT NULL, -- JSON, with any model and profile, and their provenance in "about".
    rate_hz REAL NOT NULL, -- A sample index over this is seconds.
    keeps_raw INTEGER NOT NULL,
    sensor_step REAL NOT NULL, -- Sample indices from one of a sensor's samples to the next.
    compact_step INTEGER, -- The same for EMG over Bluetooth, or from a slower amplifier.
    sample_count INTEGER NOT NULL, -- Lost ones included.
    lost_samples INTEGER NOT NULL,
    measured_rate_hz REAL, -- By the wearable's clock.
    ended_cleanly INTEGER NOT NULL,
    wearable_warnings TEXT NOT NULL -- JSON.
);
CREATE TABLE warnings (text TEXT NOT NULL);
CREATE TABLE inputs (
    channel INTEGER PRIMARY KEY, name TEXT NOT NULL, unit TEXT NOT NULL,
    scale REAL NOT NULL, -- Units in one count.
    rail_low REAL, rail_high REAL, -- In counts.
    kind TEXT NOT NULL -- emg, force or travel. The EMG comes first.
);
CREATE TABLE markers (sample_index INTEGER NOT NULL, text TEXT NOT NULL);
CREATE TABLE readings (
    name TEXT NOT NULL, -- Of a live analysis on the host, such as fsi.
    t_s REAL NOT NULL,
    fields TEXT NOT NULL -- JSON.
);
CREATE TABLE windows (
    centre_index INTEGER, channel INTEGER, ea REAL, mf_hz REAL,
    flags INTEGER NOT NULL, -- A sum of 1 clipped, 2 flat, 4 gap, 8 mains, 16 lead_off, 32 artefact,
                            -- 64 force_range and 128 a gap of under a tenth of the window.
    mains_hz INTEGER, active INTEGER NOT NULL, fatigue REAL, mf_drop REAL, quadrant TEXT,
    force REAL, -- A fraction of MVC. This and the forecast are the same for every channel.
    left_s REAL, left_low_s REAL, left_high_s REAL,
    PRIMARY KEY (centre_index, channel)
) WITHOUT ROWID;
CREATE TABLE repetitions (
    set_number INTEGER NOT NULL, number INTEGER NOT NULL, start_index INTEGER NOT NULL,
    end_index INTEGER NOT NULL, channel INTEGER NOT NULL,
    poles TEXT, -- JSON: five [re, im] pairs.
    ea REAL, mf_hz REAL, dimitrov REAL, flags INTEGER NOT NULL,
    reps_left REAL, left_low REAL, left_high REAL
);
CREATE TABLE sets (
    -- Every fatigue reading, in the order sent.
    number INTEGER NOT NULL, start_index INTEGER NOT NULL, end_index INTEGER NOT NULL,
    reps INTEGER NOT NULL, -- 0 for a hold.
    state INTEGER NOT NULL, -- 0 under way, 1 ended, 2 withdrawn, which voids its repetitions too.
    leader INTEGER NOT NULL, -- The leading channel.
    channel INTEGER NOT NULL, verdict TEXT NOT NULL, level REAL, mf_drop REAL
);
CREATE TABLE raw (
    -- Unbroken runs of samples. A lost sample is in no run, or is NaN.
    channel INTEGER NOT NULL,
    first_index INTEGER NOT NULL, -- Among the channel's own samples.
    lead_off INTEGER NOT NULL,
    crc32 INTEGER NOT NULL,
    counts BLOB NOT NULL, -- Little-endian float32.
    PRIMARY KEY (channel, first_index)
);
CREATE INDEX raw_with_lead_off ON raw (channel) WHERE lead_off;
"""


def versions_of(identity: Identity) -> dict[str, str | int]:
    """A header's ``versions``, for a log that this host makes from that wearable."""
    return {
        "host": VERSION,
        "firmware": identity.firmware_version,
        "protocol": PROTOCOL_VERSION,
        "board": identity.board,
    }


@dataclass(frozen=True)
class Header:
    """What is known when a recording starts.

    Attributes:
        versions: Of the host, the firmware and the protocol, and the board's name.
        warnings: What a later reader should know about the signal's source.
        sensor_step: The ADC samples from one reading of the ``sensors`` to the next.
        compact_step: The ADC samples in one stored sample, if the EMG came in the compact form,
            or from an amplifier that is slower than ``rate_hz``.
    """

    started_utc: str
    versions: dict[str, str | int]
    runtime: str
    settings: Settings
    rate_hz: float
    inputs: list[Input]
    keeps_raw: bool = True
    warnings: tuple[str, ...] = ()
    sensors: list[Input] = field(default_factory=list)
    sensor_step: float = 1.0
    compact_step: float | None = None

    @property
    def is_from_amplifier(self) -> bool:
        """Then the host ran the chain, on the very samples that are stored."""
        return self.versions.get("firmware") == ""

    @property
    def signals(self) -> list[tuple[Input, float]]:
        """Each stored signal by its channel number, with the ADC samples in one of its own."""
        emg = [(source, float(self.compact_step or 1)) for source in self.inputs]
        return emg + [(sensor, self.sensor_step) for sensor in self.sensors]

    def channels(self, sources: Sequence[SampleSource]) -> tuple[Channel, ...]:
        """``sources`` has each of ``signals``, in its unit."""
        return tuple(
            Channel(
                each.name,
                cast(Kind, each.kind),
                None if each.unit == "unknown" else each.unit,
                self.rate_hz / step,
                source,
                each.rails and (each.rails[0] * each.scale, each.rails[1] * each.scale),
            )
            for (each, step), source in zip(self.signals, sources, strict=True)
        )


@dataclass(frozen=True)
class Totals:
    """What is known so far. ``measured_rate_hz`` is by the wearable's own clock."""

    sample_count: int = 0
    lost_samples: int = 0
    measured_rate_hz: float | None = None
    ended_cleanly: bool = False
    wearable_warnings: tuple[str, ...] = ()


def journal_of(path: Path) -> Path:
    """Where SQLite keeps what it needs to undo a commit that was cut short."""
    return path.with_name(path.name + "-journal")


def warnings_about(header: Header, totals: Totals) -> tuple[str, ...]:
    warnings = [*header.warnings, *totals.wearable_warnings]
    measured_hz = totals.measured_rate_hz or header.rate_hz
    rate_error = measured_hz / header.rate_hz - 1
    if abs(rate_error) > RATE_TOLERANCE and header.is_from_amplifier:
        warnings.append(
            f"The amplifier sent {abs(rate_error):.1%} {'more' if rate_error > 0 else 'fewer'} "
            "samples than its rate promised, so times and frequencies are off by as much. "
            "Relative changes still hold. Check its rate with 'myogauge doctor'."
        )
    elif abs(rate_error) > RATE_TOLERANCE:
        warnings.append(
            f"The wearable sampled at {measured_hz:.1f} Hz instead of "
            f"{header.rate_hz:g} Hz, so times and frequencies are off by {abs(rate_error):.1%}. "
            "Relative changes still hold. Check the ADC's clock."
        )
    if not totals.ended_cleanly:
        warnings.append(
            f"The recording did not end cleanly: it was cut off after "
            f"{totals.sample_count / header.rate_hz:.1f} s, or is still running."
        )
    return tuple(warnings)
