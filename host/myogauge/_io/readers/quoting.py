"""Puts a quoted cell that holds line breaks, as a spreadsheet's may, on one line."""

import re
from collections.abc import Iterable, Iterator

_MOST_LINES = 20
_OPENS = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')


def unbroken(blocks: Iterable[str]) -> Iterator[str]:
    """Blank lines take the place of those joined, so that line numbers stay true."""
    held = ""
    for block in blocks:
        if held:
            block = held + block.removesuffix("\n") + "\n"
        held = ""
        if '"' in block and block.endswith("\n"):
            lines = block[:-1].split("\n")
            end = _join(lines)
            block, held = (
                "".join(f"{line}\n" for line in part) for part in (lines[:end], lines[end:])
            )
        if block:
            yield block
    if held:
        yield held


def _join(lines: list[str]) -> int:
    """Returns where a cell starts that the next block may close."""
    odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for first, last in zip(odd, [*odd[1:], None], strict=False):
        if not lines[first].count('"') % 2 or not _OPENS.search(lines[first]):
            continue
        if last is None:
            return first if len(lines) - first < _MOST_LINES else len(lines)
        if last - first < _MOST_LINES:
            lines[first : last + 1] = [""] * (last - first) + [" ".join(lines[first : last + 1])]
    return len(lines)
