"""The analyses of many files."""

from dataclasses import dataclass
from typing import Any

from .presenting import Presentable
from .results import Analysis


@dataclass(frozen=True)
class Outcome:
    """One file's analysis, or else why it has none."""

    file: str
    analysis: Analysis | None = None
    error: str | None = None
    person: str | None = None

    def to_dict(self) -> dict[str, Any]:
        found = self.analysis.to_dict() if self.analysis else {}
        return {"file": self.file, "person": self.person, "error": self.error, **found}


@dataclass(frozen=True)
class Study(Presentable):
    """What ``analyze_study`` found.

    Its tables are those of an ``Analysis``, "summary" by default, with the columns ``file``,
    ``person`` and ``error``. Its figure is "days".

    Attributes:
        outcomes: For each file in order, its ``file`` and ``person``, and its ``analysis`` or
            its ``error``.

    Example:
        >>> study = myogauge.analyze_study(["anna_1.csv", "missing.csv"])
        >>> list(study.analyses), list(study.errors)
        (['anna_1.csv'], ['missing.csv'])
    """

    outcomes: tuple[Outcome, ...]

    @property
    def analyses(self) -> dict[str, Analysis]:
        """By file."""
        return {each.file: each.analysis for each in self.outcomes if each.analysis}

    @property
    def errors(self) -> dict[str, str]:
        """Why each of the other files was skipped."""
        return {each.file: each.error for each in self.outcomes if each.error}

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {"files": [outcome.to_dict() for outcome in self.outcomes]}

    def __repr__(self) -> str:
        return self._brief(analyses=len(self.analyses), errors=len(self.errors))
