"""Messages in the API's words. The wings name flags, since most people meet them in a terminal."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager

from myogauge._core.errors import InputError, MyogaugeError, refusal_of

# A flag with a value, or a whole command, and how a program says the same.
_PHRASES = {
    r"--fs (\d[\d.]*\d)": r"`fs_hz=\1`",
    r"--band ([\d.]+)-([\d.]*\d)": r"`band_hz=(\1, \2)`",
    r"--load (\d\d)%": r"`load=0.\1`",
    r"--map (\w+)=(.+)\.$": r'`mapping={"\1": "\2"}`.',
    r"--adapt biceps-curl": '`Settings(model="biceps-curl")`',
    r"--plate X,Y,Z": "point of `Stance.plates_m`",
    r"--align SECONDS": "`align` in seconds",
    r"50, 60 or auto": "50, 60 or None",
    r"'myogauge (analyze|calibrate|record)[a-z -]*'": r"`\1`",
    r"'myogauge fit'": "`fit_reps` or `fit_hold`",
    r"'myogauge trunk --envelopes'": "`calibrate_trunk`",
}
# Any other flag is the name of its argument.
_ARGUMENTS = {
    "adapt": "Settings.model",
    "band": "band_hz",
    "bids-task": "task",
    "ble": "Bluetooth",
    "envelopes": "maximal=None",
    "force": "overwrite=True",
    "force-channel": "force",
    "fs": "fs_hz",
    "mains": "mains_hz",
    "map": "mapping",
    "mve": "maximal",
    "no-raw": "raw=False",
    "serial": "Usb",
    "span": "span_s",
    "upper-mass": "upper_mass_kg",
}
# Not within a word, nor the name of a user's file.
_FLAG = re.compile(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w'/-]|\.\w)")


def for_programs(message: str) -> str:
    for phrase, own in _PHRASES.items():
        message = re.sub(phrase, own, message)
    return _FLAG.sub(lambda m: f"`{_ARGUMENTS.get(m[1], m[1].replace('-', '_'))}`", message)


@contextmanager
def errors_for_programs() -> Iterator[None]:
    try:
        yield
    except MyogaugeError as error:
        error.args = (for_programs(str(error)),)
        raise
    except OSError as error:
        if error.errno != errno.ENAMETOOLONG:  # Any look at a path can raise that one.
            raise
        raise InputError(refusal_of(error)) from error
