"""The largest recordings that the readers accept."""

from pathlib import Path

from myogauge._core.errors import InputError

MAX_CHANNELS = 1024
MIN_RATE_HZ, MAX_RATE_HZ = 1e-6, 1_000_000
MAX_VALUES = 500_000_000
MAX_FILE_BYTES = 4_000_000_000
MAX_LINE_CHARACTERS = 100_000
# Samples as text pack to a tenth or so. Far tighter packing is an endless run of one line.
_MOST_UNPACKED_PER_BYTE = 50
_ALWAYS_UNPACKED_BYTES = 20_000_000


def check_file_size(path: Path) -> None:
    """Refuse a file that is too large to be read whole."""
    size = path.stat().st_size
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The file has {size / 1e9:.1f} GB; the limit is {MAX_FILE_BYTES / 1e9:g} GB. "
            "Export a shorter part or fewer channels."
        )


def check_unpacked_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The file unpacks to {size / 1e9:.1f} GB; the limit is {MAX_FILE_BYTES / 1e9:g} GB. "
            "Export a shorter part or fewer channels."
        )


def check_unpacked_text(size: int, packed: Path, remedy: str) -> None:
    most = max(packed.stat().st_size * _MOST_UNPACKED_PER_BYTE, _ALWAYS_UNPACKED_BYTES)
    if size > (most := min(most, MAX_FILE_BYTES)):
        raise InputError(
            f"The file unpacks to over {most / 1e6:,.0f} MB, which is the limit for its size. "
            f"{remedy}, or export a shorter part."
        )


def check_channels(count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(
            f"There are {count:,} channels; the limit is {MAX_CHANNELS}. "
            "Export fewer, with one column for each channel and one row for each sample."
        )


def check_values(count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(
            f"There are over {MAX_VALUES:,} samples in all, which is the limit. "
            "Export a shorter part or fewer channels."
        )


def check_rate(fs_hz: float, origin: str) -> None:
    if not MIN_RATE_HZ <= fs_hz <= MAX_RATE_HZ:
        raise InputError(
            f"{origin} is {fs_hz:g} Hz. Correct it: a sample rate must be from {MIN_RATE_HZ:f} "
            f"to {MAX_RATE_HZ:,} Hz."
        )


def parsing_time_s(path: Path) -> float:
    """How long a library may work on a file: many times what a sound one takes."""
    return 30 + path.stat().st_size / 500_000


def parsing_memory_bytes(path: Path) -> int:
    """How much memory a library may take for a file, which may be compressed."""
    return 1_000_000_000 + 100 * path.stat().st_size
