"""What the heap has room for, worked out when a recording has turned out not to fit."""

from myogauge_shared.chain import Chain

from . import memory
from .refusal import RefusalError
from .sensors import SensorTrack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_shared.protocol.commands import Start

    from .recorder import Parts

# All that a recording holds beside its chain, at most: a block of frames, the journal, the plan.
_OTHER_BYTES = 24_000


def refusal_for_memory(start: "Start", parts: "Parts") -> RefusalError:
    wanted = len(parts.pick(start))
    try:
        fitting = min(_channels_that_fit(start, parts), wanted - 1)
    except MemoryError:
        fitting = 0
    remedies = [f"choose up to {fitting} of them"] if fitting > 0 else []
    if start.settings.model or start.settings.profile:
        remedies.append("leave out the model and the profile")
    return RefusalError(
        f"The wearable's memory is too small for {wanted} channels with these settings. "
        f"To record, {' or '.join(remedies) or 'restart it, and check its MicroPython image'}."
    )


def _channels_that_fit(start: "Start", parts: "Parts") -> int:
    """From the sizes of a chain of one channel and of two, so that no figure here can go stale."""
    front_end = parts.front_end
    source = front_end.inputs[start.pick(front_end.inputs)[0]]
    force = SensorTrack(parts.sensors, 1).force()
    left_bytes = []
    for count in (1, 2):
        chain = Chain(start.settings, front_end.rate_hz, [source] * count, force)
        left_bytes.append(memory.free_bytes() - memory.WORKING_BYTES - _OTHER_BYTES)
        del chain
    return 1 + left_bytes[0] // max(left_bytes[0] - left_bytes[1], 1)
