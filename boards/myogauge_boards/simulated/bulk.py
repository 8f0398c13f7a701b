"""Ready-made frames for the running DMA, at no cost for each sample, and stalls of the flash."""

from .chips import circuit, dma
from .chips.rp2 import FIRST_RX_REQUEST
from .chips.rp2350_adc import REQUEST as ADC_REQUEST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from io import RawIOBase

FRAME_US = 500
_QUEUES = ((FIRST_RX_REQUEST, 1), (ADC_REQUEST, 2))  # Each DREQ, and the bytes of one transfer.


def play_frames(stream: "RawIOBase", frame_bytes: int, frame_count: int) -> int:
    """Read up to ``frame_count`` frames into the ring, and let their time pass.

    An ADS129x's frame is, for each chip, the status word C0 00 00 and then each channel in use,
    as three big-endian bytes. The analogue board's has a little-endian uint16 for each pin in use.

    Returns:
        The number of frames: fewer at the stream's end, and 0 if nothing is sampling.
    """
    wanted = frame_count * frame_bytes
    played = 0
    for request, item_bytes in _QUEUES:
        while played < wanted and (channel := dma.waiting[request]):
            size = stream.readinto(channel.room(item_bytes)[: wanted - played])
            if not size:
                break
            channel.advance(size)
            played += size
    circuit.wait(played // frame_bytes * FRAME_US)
    return played // frame_bytes


def stall_flash(span_ms: int, play: "Callable[[int], int]") -> None:
    """As while the flash is written: no interrupt is served, but time and the DMA go on.

    ``play`` is given a number of frames to convert, and returns for how many time has passed.
    """
    circuit.irqs_are_masked = True
    try:
        circuit.wait(1000 * span_ms - FRAME_US * play(1000 * span_ms // FRAME_US))
    finally:
        circuit.irqs_are_masked = False
