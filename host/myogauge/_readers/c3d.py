"""C3D: the analogue channels, and each force plate's push in the laboratory's axes."""

from pathlib import Path
from typing import Any

import numpy as np

from .._errors import InputError
from .._recording import Channel, Point, Recording
from . import limits, names
from .options import Options

_METRES_PER = {"mm": 1e-3, "cm": 1e-2, "m": 1.0}


def recognises(head: bytes) -> bool:
    parameters = 512 * (head[0] - 1)
    return head[1:2] == b"\x50" and head[0] > 1 and head[parameters + 3 :][:1] in (b"T", b"U", b"V")


def load(path: Path, options: Options) -> Recording:
    import ezc3d

    limits.check_file_size(path)
    try:
        file = ezc3d.c3d(str(path), extract_forceplat_data=True)
    except (OSError, ValueError, RuntimeError, IndexError) as error:
        raise InputError(f"The C3D file is damaged ({error}). Export it again.") from None
    analog, fs_hz = file["parameters"]["ANALOG"], file["header"]["analogs"]["frame_rate"]
    units = [names.standard_unit(unit) for unit in analog["UNITS"]["value"]]
    channels = [
        Channel(name, names.kind_of(name, unit) or "other", unit, fs_hz, np.array(samples))
        for name, unit, samples in zip(
            analog["LABELS"]["value"], units, file["data"]["analogs"][0], strict=False
        )
    ]
    plates = [_plate(k, plate, fs_hz) for k, plate in enumerate(file["data"]["platform"], 1)]
    channels += [channel for own, _ in plates for channel in own]
    return Recording(tuple(channels), "C3D", plate_centres_m=tuple(centre for _, centre in plates))


def _plate(number: int, plate: Any, fs_hz: float) -> tuple[list[Channel], Point]:
    metres = _METRES_PER.get(plate["unit_position"], 1.0)
    channels = [
        Channel(f"plate {number} F{axis}", "force", "N", fs_hz, np.array(samples))
        for axis, samples in zip("xyz", plate["force"], strict=True)
    ] + [
        Channel(f"plate {number} M{axis}", "moment", "Nm", fs_hz, metres * samples)
        for axis, samples in zip("xyz", plate["moment"], strict=True)
    ]
    x, y, z = metres * plate["corners"].mean(axis=1)
    return channels, (float(x), float(y), float(z))
