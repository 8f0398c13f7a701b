import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

# The tests run side by side, so threads of their own would only slow them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Whatever searches for LSL streams, here or in a child process, must stay off the network.
os.environ["LSLAPICFG"] = str(Path(__file__).with_name("lsl_loopback.cfg"))
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real recordings. CI may not skip the tests that need it."""
    folder = os.environ.get("MYOGAUGE_DATA")
    if folder and Path(folder).is_dir():
        return Path(folder).resolve()
    return _lack("set MYOGAUGE_DATA to the folder of real recordings (docs/validation.md)")


@pytest.fixture(scope="session")
def plain_micropython():
    """MicroPython's unix port: no ulab, but the Pico's feature level, collector and littlefs."""
    return shutil.which("micropython") or _lack("put conda-forge's micropython on the PATH")


def _lack(remedy):
    if os.environ.get("CI"):
        pytest.fail(remedy)
    pytest.skip(remedy)
