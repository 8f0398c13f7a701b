"""The synthetic recordings that the manual's examples use, by file name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from myogauge._core.recording import Recording

from . import trunk
from .dynamometer import pulls
from .exercises import repetitions
from .glove import glove

_REST = (0.0, 2.0)
_LADDER = [_REST] + [step for f in (0.2, 0.33, 0.5, 0.66, 0.85) for step in ((f, 8.0), _REST)]
_SETS = {"anna_1": 9, "anna_2": 11, "ben_1": 13, "ben_2": 12, "cleo_1": 8, "cleo_2": 10}
_SET_S = 28.0
_GRIP_FATIGUES = {"on1": 0.3, "on2": 0.35, "off1": 0.9, "off2": 1.0}

_MAKERS: dict[str, Callable[..., Recording]] = {
    "set": partial(repetitions, 10, period_s=_SET_S / 10),
    **{name: partial(repetitions, count, period_s=_SET_S / count) for name, count in _SETS.items()},
    "max": partial(pulls, [_REST, (1.0, 3.0), _REST], tiring=0),
    "ladder": partial(pulls, _LADDER, tiring=0),
    "spent": partial(pulls, [_REST, (0.5, 66.0), _REST]),
    "hold": partial(pulls, [_REST, (0.5, 50.0), _REST]),
    "check": partial(pulls, [_REST, (0.33, 5.0), _REST], tiring=0),
    **{name: partial(glove, "isometric", (f, f / 2)) for name, f in _GRIP_FATIGUES.items()},
    **{f"mve{k}": partial(trunk.maximal_exertion, d) for k, d in enumerate(trunk.DIRECTIONS, 1)},
    **{f"task{k}": partial(trunk.exertions, list(trunk.DIRECTIONS)) for k in (1, 2, 3)},
}
NAMES = tuple(_MAKERS)


def sample(name: str) -> Recording:
    """Rounded, to keep its file small."""
    made = _MAKERS[name](seed=NAMES.index(name))
    return replace(
        made, channels=tuple(replace(c, source=c.samples.round(1)) for c in made.channels)
    )
