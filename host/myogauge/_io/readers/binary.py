"""What the readers of binary formats share."""

import importlib.util
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from myogauge._core.errors import InputError

REMEDY = "Export or copy the recording again."


def damaged(format: str, cause: object) -> InputError:
    brief = " ".join(str(cause).split())[:160].rstrip(".")
    return InputError(f"The {format} file is damaged or cut off ({brief}). {REMEDY}")


@contextmanager
def damage_explained(format: str) -> Iterator[None]:
    """Libraries meet a damaged file with exceptions of every type."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, ImportError):
        raise
    except MemoryError:
        raise damaged(format, "it claims more samples than fit in memory") from None
    except Exception as error:
        raise damaged(format, str(error) or type(error).__name__) from None


def require_library(library: str, format: str) -> None:
    if importlib.util.find_spec(library) is None:
        raise InputError(f"{format} files need one more library. Run: pip install {library}")


def require_bytes(promised: int, present: int) -> None:
    if promised > present:
        raise InputError(
            f"The file is cut off: its header promises {promised:,} bytes "
            f"and it holds {present:,}. {REMEDY}"
        )
