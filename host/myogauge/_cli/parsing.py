"""What typer has no way to declare: options with no value, and options with several."""

from typing import Any

from typer.core import TyperCommand

from . import output
from .options import FIND_IT

_WEARABLES = ("--serial", "--ble")
SEVERAL_FILES = "FILE..."


class Command(TyperCommand):
    """--serial and --ble may stand alone, and a FILE... option takes all up to the next option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        named = [
            f"{word}={FIND_IT}" if word in _WEARABLES and after.startswith("-") else word
            for word, after in zip(args, [*args[1:], "-"], strict=False)
        ]
        spread = self._spread(named)
        if spread != named and self._lacks_files(self.make_parser(ctx).parse_args(spread[:])[0]):
            output.warn(
                ["No FILE came before the options, so each option took only its first file."]
            )
            spread = named
        return super().parse_args(ctx, spread)

    def _spread(self, args: list[str]) -> list[str]:
        several = {name for p in self.params if p.metavar == SEVERAL_FILES for name in p.opts}
        spread: list[str] = []
        option = None
        for word in args:
            if word.startswith("-"):
                option = name if (name := word.partition("=")[0]) in several else None
            elif option and spread[-1] != option:
                spread.append(option)
            spread.append(word)
        return spread

    def _lacks_files(self, given: dict[str, Any]) -> bool:
        """Whether the options have swallowed the command's own files."""
        return False


class ReportCommand(Command):
    """Scripts say ``report --moments moments.csv task.csv``."""

    def _lacks_files(self, given: dict[str, Any]) -> bool:
        return not given.get("files")


class CalibrateCommand(Command):
    """Scripts say ``calibrate --maximal max.csv ladder.csv``. An MVC is of use only to a ladder."""

    def _lacks_files(self, given: dict[str, Any]) -> bool:
        has_ladder = any(given.get(name) for name in ("files", "serial", "ble"))
        return not has_ladder and any(given.get(name) for name in ("maximal", "mvc"))
