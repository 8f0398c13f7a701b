"""Fetch, store, read back and only then erase, one set at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from myogauge_shared.protocol import stored
from myogauge_shared.summaries import RepetitionSummary

from .contents import fingerprint_of, read_set
from .flash import Flash, Listing, Request
from .folder import Folder


@dataclass(frozen=True)
class Collected:
    """What became of one set.

    Attributes:
        condition: "cut" if its saving was cut short, and "newer" if its format is unknown here.
        log: None if nothing in it could be read.
        was_known: The folder held its log already.
    """

    number: int
    condition: Literal["whole", "cut", "damaged", "newer"]
    log: Path | None = None
    duration_s: float = 0.0
    repetitions: int = 0
    was_known: bool = False
    erased: bool = False
    warnings: tuple[str, ...] = ()


def collect_sets(
    request: Request, out: Path, keep: bool = False, erase_damaged: bool = False
) -> Iterator[Collected]:
    """Write a log in ``out`` for each stored set. It may be stopped anywhere and run again.

    Args:
        request: ``Wearable.request``.
        keep: Erase nothing.
        erase_damaged: Erase a damaged set too, once its bytes and what they yield are stored.
    """
    flash = Flash(request)
    listings = flash.list_sets()
    if not listings:
        return
    folder = Folder(out)
    erasable = () if keep else ("whole", "cut", "damaged") if erase_damaged else ("whole", "cut")
    for listing in listings:
        collected = _store(listing, flash.fetch(listing), folder)
        if collected.condition in erasable:
            flash.erase(listing)
            collected = replace(collected, erased=True)
        yield collected


def _store(listing: Listing, content: bytes, folder: Folder) -> Collected:
    if stored.is_newer(content, stored.SET_SIGNATURE):
        warning = "It was saved by newer firmware. Upgrade Myogauge to collect it."
        return Collected(listing.number, "newer", warnings=(warning,))
    # The fingerprint tells apart the sets of several wearables.
    stem = f"set-{listing.number:04}-{fingerprint_of(listing, content)[:6]}"
    stored_set, is_damaged = read_set(listing, content)
    collected = Collected(listing.number, "whole" if listing.is_finished else "cut")
    if is_damaged:
        warning = f"A copy of its damaged file is in '{folder.store_bytes(stem, content)}'."
        collected = Collected(listing.number, "damaged", warnings=(warning,))
    if stored_set is None:
        return replace(collected, warnings=("It holds no readable results.", *collected.warnings))
    known = folder.find(stored_set)
    return replace(
        collected,
        log=known or folder.store(stem, stored_set),
        duration_s=stored_set.totals.sample_count / stored_set.header.rate_hz,
        repetitions=sum(isinstance(s, RepetitionSummary) for s in stored_set.summaries),
        was_known=known is not None,
        warnings=(*stored_set.totals.wearable_warnings, *collected.warnings),
    )
