"""From a set's file to what a log holds, as far as its bytes allow."""

import hashlib
import json
import struct
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise
from statistics import median_low
from typing import Any

from myogauge._io.log import Header, Totals, versions_of
from myogauge_shared.chain.layout import Layout
from myogauge_shared.protocol import stored
from myogauge_shared.protocol.decoding import decode_record
from myogauge_shared.protocol.numbered import Ended, Mark
from myogauge_shared.protocol.reports import Identity
from myogauge_shared.settings import Settings, SettingsError, check_front_end
from myogauge_shared.summaries import UNDER_WAY, RepetitionSummary, SetSummary, WindowSummary

from .flash import Listing

FINGERPRINT_KEY = "set_sha256"

# The rest of a recording may begin with its last repetition.
_REPETITIONS_WITHOUT_A_WINDOW = 1
_MALFORMED = (struct.error, SettingsError, ValueError, LookupError, TypeError, AttributeError)

Summary = WindowSummary | RepetitionSummary


@dataclass(frozen=True)
class StoredSet:
    header: Header
    totals: Totals
    summaries: list[Summary]
    marks: list[Mark]
    last_sets: tuple[SetSummary, ...]


def fingerprint_of(listing: Listing, content: bytes) -> str:
    return hashlib.sha256(stored.encode_numbers(listing.number) + content).hexdigest()


def read_set(listing: Listing, content: bytes) -> tuple[StoredSet | None, bool]:
    """What can be read, if anything can, and whether the file is damaged.

    A file that merely stops early, because its saving was cut short, is not damaged.
    """
    from myogauge._wearable.schemas import SetDescription

    entries, is_damaged = _entries(content, listing.is_finished)
    if not entries:
        return None, is_damaged or listing.is_finished
    try:
        description = json.loads(entries[0])
        SetDescription.check(description)
        header = _header(listing, content, description)
        losses = _losses(description)
    except _MALFORMED:
        return None, True
    summaries, marks, end, has_bad_record = _messages(entries[1:], len(header.inputs))
    is_damaged |= has_bad_record or (listing.is_finished and end is None)
    losses += _thinning(header, summaries)
    if is_damaged:
        losses.append("This set was damaged in the wearable's flash. Some results may be missing.")
    elif end is None:
        losses.append("The wearable lost power during this set, so its last seconds are missing.")
    totals = _totals(end, losses) if end else _totals_without_end(summaries, marks, losses)
    stored_set = StoredSet(header, totals, summaries, marks, end.sets if end else ())
    return stored_set if totals.sample_count else None, is_damaged


def _entries(content: bytes, is_finished: bool) -> tuple[list[bytes], bool]:
    """Every sound entry, including those beyond a damaged stretch, and whether there was one."""
    is_damaged = not stored.encode_head(stored.SET_SIGNATURE).startswith(
        content[: stored.HEAD_BYTES]
    )
    entries = []
    start = sound_until = stored.HEAD_BYTES
    while start < len(content):
        body = stored.entry_at(content, start)
        if body is None:
            start += 1
            continue
        entries.append(body)
        is_damaged |= start > sound_until
        start = sound_until = start + len(body) + stored.ENTRY_OVERHEAD_BYTES
    tail = content[sound_until:]
    return entries, is_damaged or (bool(tail) and (is_finished or not _is_cut_entry(tail)))


def _is_cut_entry(tail: bytes) -> bool:
    length = int.from_bytes(tail[:2], "little")
    return len(tail) < length + stored.ENTRY_OVERHEAD_BYTES and length <= stored.MAX_ENTRY_BYTES


def _messages(
    records: list[bytes], channel_count: int
) -> tuple[list[Summary], list[Mark], Ended | None, bool]:
    summaries: list[Summary] = []
    marks, end, has_bad_record = [], None, False
    for record in records:
        if record[0] == stored.NEXT_NUMBER:
            continue
        try:
            message = decode_record(record)
        except _MALFORMED:
            message = None
        if isinstance(message, Ended):
            end = message
        elif isinstance(message, Mark):
            marks.append(message)
        elif isinstance(message, Summary) and len(message.channels) == channel_count:
            summaries.append(message)
        else:
            # Even a kind from newer firmware counts: erasing the set would lose it.
            has_bad_record = True
    return summaries, marks, end, has_bad_record


def _header(listing: Listing, content: bytes, description: dict[str, Any]) -> Header:
    identity = Identity.from_json(description["identity"])
    settings = Settings.from_dict(description["settings"])
    check_front_end(settings, identity.rate_hz, len(identity.inputs))
    return Header(
        started_utc=datetime.now(UTC).isoformat(timespec="seconds"),
        versions={**versions_of(identity), FINGERPRINT_KEY: fingerprint_of(listing, content)},
        runtime=identity.runtime,
        settings=settings,
        rate_hz=identity.rate_hz,
        inputs=identity.inputs,
        keeps_raw=False,
        warnings=(
            f"This is set {listing.number} from the wearable's flash. The wearable has no "
            "calendar, so the log's date is that of its collection.",
        ),
    )


def _losses(description: dict[str, Any]) -> list[str]:
    losses = []
    if description.get("partial"):
        losses.append("This is the rest of a recording whose first part is in another log.")
    if dropped := description.get("thinned"):
        losses.append(f"The wearable's memory filled up, and {dropped} summaries were dropped.")
    return losses


def _thinning(header: Header, summaries: list[Summary]) -> list[str]:
    hop_samples = Layout(header.rate_hz, header.settings.band_hz).hop_inputs
    # The window with a set's final reading is never dropped.
    centres = [
        s.centre_index
        for s in summaries
        if isinstance(s, WindowSummary) and not (s.sets and s.sets[0].state != UNDER_WAY)
    ]
    steps = [later - earlier for earlier, later in pairwise(centres)]
    stride = median_low(steps or [0]) // hop_samples
    if not centres and len(summaries) > _REPETITIONS_WITHOUT_A_WINDOW:
        return ["The wearable's flash ran short, so it kept the repetitions but no windows."]
    if stride > 1:
        return [f"The wearable's flash ran short, so it kept one window in {stride}."]
    return []


def _totals(end: Ended, losses: list[str]) -> Totals:
    status, warnings = end.status, list(losses)
    if status.overrun_samples:
        warnings.append(f"The wearable fell behind and missed {status.overrun_samples} samples.")
    if end.problem:
        warnings.append(f"The wearable ended the recording early ({end.problem}).")
    rate_hz = status.measured_rate_hz()
    return Totals(
        status.sample_count, status.lost_samples, rate_hz, not end.problem, tuple(warnings)
    )


def _totals_without_end(summaries: list[Summary], marks: list[Mark], losses: list[str]) -> Totals:
    """The recording lasted at least as long as its last surviving message says."""
    indices = [s.centre_index if isinstance(s, WindowSummary) else s.end_index for s in summaries]
    indices += [mark.sample_index for mark in marks]
    return Totals(max(indices, default=-1) + 1, wearable_warnings=tuple(losses))
