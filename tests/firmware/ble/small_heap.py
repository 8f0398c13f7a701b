"""Runs on a MicroPython that really collects: the encrypted link, with little memory left."""

import gc
import os

from rig import Rig

# For both ends and the stack's queue, in a build whose objects are twice the size of a Pico's.
FREE_BYTES = 48_000
PATTERN = memoryview(os.urandom(251) * 5)


def free_bytes():
    gc.collect()
    return gc.mem_free()


def connect_congest_and_drop(rig, mtu):
    rig.admit(mtu)
    sent = received = 0
    for turn in range(200):
        sent += rig.link.write(PATTERN[sent % 251 :][: 1 + 37 * turn % 700])
        rig.step(1)
        if turn % 20 == 9:  # The window has been full for a while.
            for piece in rig.receive_pieces():
                assert piece == PATTERN[received % 251 :][: len(piece)]
                received += len(piece)
    assert rig.stack.queue
    assert rig.stack.peak_queue_bytes <= 4096
    rig.send(b"a command")
    assert rig.step() == b"a command"
    rig.stack.central_disconnects()
    rig.step()
    return received


rig = Rig()
ballast = ()
while free_bytes() > FREE_BYTES:  # In small pieces, so that not only scraps are left.
    ballast = (ballast, [bytearray(32) for _ in range(10)])
connect_congest_and_drop(rig, 247)
before = free_bytes()
carried_bytes = sum(connect_congest_and_drop(rig, mtu) for mtu in (23, 185, 247) * 30)
print(carried_bytes, before - free_bytes())
