"""What ``to_frame`` and ``plot`` call. pandas and matplotlib load only then."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def to_frame(result: object, table: str | None) -> Any:
    from myogauge._io.export.frames import frame_of

    return frame_of(result, table)


def plot(result: object, figure: str | None, channel: str | None) -> "Figure":
    from myogauge._views import plots

    return plots.plot(result, figure, channel)
