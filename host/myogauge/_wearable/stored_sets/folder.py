"""The folder of collected sets. A file appears there whole, and never in place of another."""

import itertools
import os
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from myogauge._core.errors import InputError, OutputError
from myogauge._io.log import Log, LogWriter, is_log
from myogauge_shared.protocol.numbered import encode_record
from myogauge_shared.protocol.packing import pack_sets
from myogauge_shared.summaries import WindowSummary

from .contents import FINGERPRINT_KEY, StoredSet, Summary


class Folder:
    """Made if it does not exist. A set is known by its fingerprint, whatever its log is called."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._logs: dict[object, list[Path]] = defaultdict(list)
        with self._plain_errors():
            path.mkdir(parents=True, exist_ok=True)
            for log in filter(is_log, sorted(path.iterdir())):
                with suppress(InputError):
                    self._logs[Log(log).header.versions.get(FINGERPRINT_KEY)].append(log)

    def find(self, stored_set: StoredSet) -> Path | None:
        """An earlier log of this set that still reads back whole."""
        for path in self._logs[stored_set.header.versions[FINGERPRINT_KEY]]:
            if _reads_back(path, stored_set):
                _sync_folder(self._path)  # The run that wrote it may not have got this far.
                return path
        return None

    def store(self, stem: str, stored_set: StoredSet) -> Path:
        """Returns once the log is on the disk and has been read back."""
        with self._draft() as draft:
            with closing(LogWriter(draft)) as log:
                log.create(stored_set.header)
                for summary in stored_set.summaries:
                    log.add_summary(summary)
                log.add_sets(stored_set.last_sets)
                for mark in stored_set.marks:
                    log.add_marker(mark.sample_index, mark.text)
                log.finish(stored_set.totals)
            if not _reads_back(draft, stored_set):
                raise OutputError(
                    f"A log in '{self._path}' did not read back as it was written, so its set "
                    "stays on the wearable. Collect to another disk."
                )
            return self._publish(draft, stem, ".myolog")

    def store_bytes(self, stem: str, content: bytes) -> Path:
        """A copy of a damaged file, of which more might be saved by hand."""
        with self._draft() as draft:
            for earlier in self._path.glob(f"{stem}*.damaged"):
                if earlier.is_file() and earlier.read_bytes() == content:
                    return earlier
            draft.write_bytes(content)
            return self._publish(draft, stem, ".damaged")

    def _publish(self, draft: Path, stem: str, suffix: str) -> Path:
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        endings = itertools.chain([""], (f"-{n}" for n in itertools.count(2)))
        paths = (self._path / f"{stem}{ending}{suffix}" for ending in endings)
        path = next(path for path in paths if _move_if_free(draft, path))
        _sync_folder(self._path)
        return path

    @contextmanager
    def _draft(self) -> Iterator[Path]:
        with (
            self._plain_errors(),
            tempfile.TemporaryDirectory(prefix=".myogauge-", dir=self._path) as drafts,
        ):
            yield Path(drafts, "draft")

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError(
                f"Sets cannot be stored in '{self._path}': {error.strerror}. "
                "Give --out a folder that you may write to, on a disk with room."
            ) from error


def _reads_back(path: Path, stored_set: StoredSet) -> bool:
    try:
        log = Log(path)
        return (
            log.totals == stored_set.totals
            and [marker.text for marker in log.markers] == [m.text for m in stored_set.marks]
            and _records(log.summaries()) == _records(stored_set.summaries)
            and [pack_sets((each,)) for each in log.sets()] == _readings(stored_set)
        )
    except (InputError, ValueError, TypeError):
        return False


def _records(summaries: Iterable[Summary]) -> list[bytes]:
    """Without the readings that windows carry, which a log keeps apart."""
    return sorted(
        encode_record(WindowSummary(s.centre_index, s.channels, s.force, s.time_left))
        if isinstance(s, WindowSummary)
        else encode_record(s)
        for s in summaries
    )


def _readings(stored_set: StoredSet) -> list[bytes]:
    carried = [s.sets or () for s in stored_set.summaries if isinstance(s, WindowSummary)]
    return [pack_sets((each,)) for sets in (*carried, stored_set.last_sets) for each in sets]


def _move_if_free(draft: Path, path: Path) -> bool:
    try:
        os.link(draft, path)
    except OSError:
        if os.path.lexists(path):
            return False
        draft.rename(path)  # The FAT of a memory stick has no links.
    return True


def _sync_folder(path: Path) -> None:
    # Windows and some network drives cannot sync a folder.
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
