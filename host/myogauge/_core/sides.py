"""Which channels, and which recordings, are of the left and of the right."""

import re
from collections.abc import Iterator, Sequence

from .labels import folded, words

_WORDS = {
    "left": ("left", "links", "gauche", "izquierdo", "izquierda", "sinistro"),
    "right": ("right", "rechts", "droit", "droite", "derecho", "derecha", "destro"),
}
_ABBREVIATIONS = {"left": ("l", "lt"), "right": ("r", "rt")}


def side_named_in(label: str) -> str | None:
    """Only by a whole word: in a file's name, "L" may as well mean a light load."""
    named = [side for side, spellings in _WORDS.items() if set(words(label)) & set(spellings)]
    return named[0] if len(named) == 1 else None


def left_and_right(names: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of channels whose names differ only in the side, as "L VL" and "R VL" do."""
    sided: dict[tuple[str, ...], dict[str, list[str]]] = {}
    for name in names:
        for side, muscle in _readings_of(name):
            sided.setdefault(muscle, {}).setdefault(side, []).append(name)
    pairs = (
        (sides["left"][0], sides["right"][0])
        for sides in sided.values()
        if [len(each) for each in sides.values()] == [1, 1]
    )
    return list(dict.fromkeys(pairs))


def _readings_of(name: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each side that the name may give, with the rest of it, less an amplifier's "EMG 3"."""
    if re.fullmatch(r"[A-Z]{3,4}", name):
        for side, letter in (("left", "L"), ("right", "R")):
            if name.endswith(letter):
                yield side, ("", name[:-1])
            if name.startswith(letter):
                yield side, (name[1:], "")
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?i)[: ]+EMG ?\d+$", "", name))
    parts = re.findall(r"[^\W_]+", folded(spaced))
    for side in _WORDS:
        spellings = _WORDS[side] + _ABBREVIATIONS[side]
        if any(part in spellings for part in parts):
            yield side, tuple(part for part in parts if part not in spellings)
