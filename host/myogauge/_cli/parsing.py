"""What typer has no way to declare: options with no value, and options with several."""

from dataclasses import dataclass
from typing import Any

from typer.core import TyperCommand

from . import output
from .options import FIND_IT

_WEARABLES = ("--serial", "--ble")
SEVERAL_FILES = "FILE..."
WORDS = "myogauge.words"


@dataclass(frozen=True)
class Word:
    """A word of the command line. It ``trails`` a FILE... option if it follows its first file."""

    text: str
    trails: str | None = None


class Command(TyperCommand):
    """--serial and --ble may stand alone, and a FILE... option takes all up to the next option.

    The context's ``meta`` has the line's ``Word`` list under ``WORDS``.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        named = [
            f"{word}={FIND_IT}" if word in _WEARABLES and after.startswith("-") else word
            for word, after in zip(args, [*args[1:], "-"], strict=False)
        ]
        words = ctx.meta[WORDS] = self._words(named)
        spread = [part for word in words for part in (word.trails, word.text) if part is not None]
        if spread != named and self._lacks_files(self.make_parser(ctx).parse_args(spread[:])[0]):
            output.warn(
                ["No FILE came before the options, so each option took only its first file."]
            )
            spread = named
        return super().parse_args(ctx, spread)

    def _words(self, args: list[str]) -> list[Word]:
        several = {name for p in self.params if p.metavar == SEVERAL_FILES for name in p.opts}
        words: list[Word] = []
        option = None
        for text in args:
            if text.startswith("-"):
                option = name if (name := text.partition("=")[0]) in several else None
                words.append(Word(text))
            else:
                words.append(Word(text, option if option and words[-1].text != option else None))
        return words

    def _lacks_files(self, given: dict[str, Any]) -> bool:
        """Whether the options have swallowed the command's own files."""
        return False


class ReportCommand(Command):
    """Scripts say ``report --moments moments.csv task.csv``."""

    def _lacks_files(self, given: dict[str, Any]) -> bool:
        return not given.get("files")
