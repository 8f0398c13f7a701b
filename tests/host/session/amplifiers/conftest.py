import sys

import pytest

from myogauge import _synthetic
from tools.senders import Sketch


@pytest.fixture
def sketch(request):
    """Returns the address of a board that prints the lines, by default much faster than life."""
    if sys.platform != "linux":
        pytest.skip("the stand-in board needs Linux's pseudo-terminals")

    def sketch(lines, lines_per_s=20_000, unplugs=False):
        board = Sketch(lines, lines_per_s, unplugs)
        request.addfinalizer(board.close)
        return board.address

    return sketch


@pytest.fixture(scope="session")
def curls_uv():
    """Three repetitions at 1 kHz, which end before 10 s."""
    return _synthetic.repetitions(3).emg[0].samples
