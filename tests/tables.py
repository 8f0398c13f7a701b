"""A recording as a plain CSV file."""

import numpy as np


def write_table(path, recording):
    """Slower channels are interpolated to the first one's rate."""
    first = recording.channels[0]
    t_s = np.arange(len(first)) / first.fs_hz
    columns = [np.interp(t_s, np.arange(len(c)) / c.fs_hz, c.samples) for c in recording.channels]
    labels = [f"{c.name} ({c.unit})" if c.unit else c.name for c in recording.channels]
    header = ",".join(["time", *labels])
    np.savetxt(path, np.column_stack([t_s, *columns]), "%.7g", ",", header=header, comments="")
    return path
