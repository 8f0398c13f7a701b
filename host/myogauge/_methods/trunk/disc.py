"""Where the L3-L4 disc is, from motion capture's markers on the skin behind it."""

from collections.abc import Sequence

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.labels import folded
from myogauge._core.recording import Channel, Recording

# Assumed: the erectors' centroids lie 6 cm behind the disc's centre, and latissimus dorsi 8 cm.
USUAL_DEPTH_M = 0.1

# The paper's pair, or the spinous process between them, which is level with the disc.
_USUAL_MARKERS = (("L2", "L4"), ("LV2", "LV4"), ("L3",), ("LV3",))


def back_markers(recording: Recording, names: Sequence[str]) -> list[Sequence[Channel]]:
    """The x, y and z of each named marker, or else of the usual ones. A subject's prefix may go."""
    points = recording.points
    found = {folded(name.rpartition(":")[2]): axes for name, axes in points.items()}
    found |= {folded(name): axes for name, axes in points.items()}
    for wanted in [names] if names else _USUAL_MARKERS:
        if all(folded(name) in found for name in wanted):
            markers: list[Sequence[Channel]] = [found[folded(name)] for name in wanted]
            if not np.isfinite(sum(axes[0].samples for axes in markers)).any():
                raise InputError(f"The markers {listed(wanted)} are never seen. Give --disc X,Y,Z.")
            return markers
    lacking = f"The file lacks a marker of: {listed(names or _USUAL_MARKERS[0])}"
    others = f", or name some of its markers: {listed(list(points), 12)}" if points else ""
    raise InputError(f"{lacking}. Give the disc's centre as --disc X,Y,Z in metres{others}.")
