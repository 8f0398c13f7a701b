"""Turns the bytes of a text file into lines, whatever its packing, encoding and line ends."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from myogauge._core.errors import InputError

from . import limits
from .options import Progress

_BLOCK_CHARACTERS = 1 << 18
_GZIP_MARK = b"\x1f\x8b\x08"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950"]


def unicode_encoding(head: bytes) -> str | None:
    """The Unicode encoding of a file that starts so, or None for a legacy code page."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    start = head[:1024]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return None
    return "utf-8"


def preview(head: bytes) -> str:
    """A file's first bytes as text, good enough to recognise a format by."""
    return respaced(head.decode(unicode_encoding(head) or "latin-1", "replace").lstrip("\ufeff"))


def respaced(text: str) -> str:
    """Header lines with one blank between words, and none before a colon or an equals sign."""
    return re.sub(r" (?=[:=])", "", re.sub("[ \xa0]+", " ", text))


def is_text(head: bytes) -> bool:
    # A recorder that lost power leaves zeros after its text.
    text = preview(head).rstrip("\0\x1a")
    return bool(text) and len(re.findall(r"[\x00-\x08\x0e-\x1f]", text)) <= len(text) / 100


def is_gzipped(head: bytes) -> bool:
    return head.startswith(_GZIP_MARK)


def first_bytes(path: Path, count: int) -> bytes:
    """The start of a file, unpacked."""
    with _opened(path) as (_, unpacked):
        return unpacked.read(count)


def unpacked_size(path: Path) -> int:
    """Refuses a gzip file past the limit. Unpacking alone is many times faster than parsing."""
    size = 0
    with _opened(path) as (stored, unpacked):
        if unpacked is stored:
            return path.stat().st_size
        while block := unpacked.read(1 << 22):
            size += len(block)
            limits.check_unpacked_text(size, path, "Unpack it first")
    return size


@contextmanager
def _opened(path: Path) -> Generator[tuple[IO[bytes], IO[bytes]], None, None]:
    """A file as it is stored, and unpacked."""
    with path.open("rb") as file:
        if not is_gzipped(file.peek(len(_GZIP_MARK))):
            yield file, file
            return
        try:
            with gzip.GzipFile(fileobj=file) as unpacked:
                yield file, cast(IO[bytes], unpacked)
        except (EOFError, gzip.BadGzipFile, zlib.error):
            raise InputError(
                "The gzip file is cut off or damaged. Copy it or pack it again."
            ) from None


def detect(path: Path) -> tuple[str, list[str]]:
    """The encoding of a file, and a warning if that was a guess."""
    head = first_bytes(path, _BLOCK_CHARACTERS)
    if encoding := unicode_encoding(head):
        return encoding, []
    # A few accents among numbers are too little for statistics; whole foreign words are enough.
    encoding = "cp850" if b"\xe6V" in head else "cp1252"
    if re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xff]){2}", head):
        from charset_normalizer import from_bytes

        foreign = b"\n".join(line for line in head.splitlines() if not line.isascii())
        if best := from_bytes(foreign, cp_isolation=_CODE_PAGES).best():
            encoding = best.encoding
    return encoding, [
        f"The text is not Unicode and was read as {encoding}. "
        "If names look wrong, save the file as UTF-8."
    ]


def blocks(
    path: Path, encoding: str, progress: Progress | None = None
) -> Generator[str, None, None]:
    """Runs of whole lines, each ending in a line feed. An unended last line comes alone."""
    rest, size = "", path.stat().st_size
    with (
        _opened(path) as (stored, unpacked),
        io.TextIOWrapper(unpacked, encoding, "replace") as file,
    ):
        while block := file.read(_BLOCK_CHARACTERS):
            if progress:
                progress(min(stored.tell() / size, 1.0))
            lines, end, rest = (rest + block.replace("\ufeff", "")).rpartition("\n")
            rest = rest.rstrip("\0\x1a")
            if len(rest) > limits.MAX_LINE_CHARACTERS:
                raise InputError(
                    f"A line is longer than the limit of {limits.MAX_LINE_CHARACTERS:,} "
                    "characters. Save one column for each channel and one row for each sample."
                )
            if end:
                yield lines + end
    if rest:
        yield rest
