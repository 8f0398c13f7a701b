"""``to_frame`` and ``plot`` for recordings and results, which know of neither tables nor figures.

The package supplies the ``Presenter`` when it is imported. docs/architecture.md says why.
"""

from typing import TYPE_CHECKING, Any, ClassVar, Protocol

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Presenter(Protocol):
    def to_frame(self, result: object, table: str | None) -> Any: ...

    def plot(self, result: object, figure: str | None, channel: str | None) -> "Figure": ...


class Presentable:
    _presenter: ClassVar[Presenter]

    def to_frame(self, table: str | None = None) -> Any:
        """One of this class's tables, with columns named as the JSON keys.

        Args:
            table: Its name, as listed for the class. By default, the first that suits.

        Returns:
            A pandas DataFrame, in which an unknown number is NaN.

        Raises:
            InputError: There is no such table, or pandas is not installed.

        Example:
            >>> len(myogauge.analyze("set.csv").to_frame("reps"))
            10
        """
        return self._presenter.to_frame(self, table)

    def plot(self, figure: str | None = None, *, channel: str | None = None) -> "Figure":
        """One of the figures of this class's report.

        Args:
            figure: Its name, as listed for the class. By default, the first.
            channel: The channel to show, where a figure has one. By default, the leading one.

        Returns:
            A matplotlib figure. A notebook shows it, and ``savefig`` keeps it.

        Raises:
            InputError: This result has no such figure or channel.

        Example:
            >>> myogauge.analyze("set.csv").plot("poles").savefig("poles.png")
        """
        return self._presenter.plot(self, figure, channel)

    def _brief(self, **facts: object) -> str:
        """A repr that fits a line or two, however long the recording."""
        shown = (
            f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value}"
            for name, value in facts.items()
        )
        return f"<{type(self).__name__} {' '.join(shown)}>"


def present_with(presenter: Presenter) -> None:
    Presentable._presenter = presenter
