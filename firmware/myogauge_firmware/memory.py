"""The heap's plan. docs/firmware.md explains it.

MicroPython never moves an object, so what lasts must be made together and kept apart from garbage.
"""

import gc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Half a minute of sixteen channels. The flash takes over well before that.
BACKLOG_BYTES = 16384
# For the passing arrays of a recording, and the notifications that the radio's stack queues.
WORKING_BYTES = 20_000

_PACKING_THRESHOLD_BYTES = 4096
_gc: "Any" = gc  # MicroPython's has more functions than CPython's.


class packed:  # noqa: N801
    """Collects so often that what is made in the ``with`` block fills the heap from its start.

    Otherwise it would lie scattered among the garbage, and split the free memory into scraps.
    """

    def __enter__(self) -> None:
        gc.collect()
        self._earlier_threshold = _gc.threshold()
        _gc.threshold(_PACKING_THRESHOLD_BYTES)

    def __exit__(self, *_: object) -> None:
        _gc.threshold(self._earlier_threshold)
        gc.collect()


def free_bytes() -> int:
    gc.collect()
    return int(_gc.mem_free())
