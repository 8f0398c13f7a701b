"""Check the public docstrings: each is complete, and its example does what it shows.

``tools.check_docs`` runs this in a folder of samples. An example finds ``myogauge`` imported,
and a method's finds what the example of its class defined.
"""

import doctest
import inspect
import re
import sys
from collections.abc import Iterator
from typing import Any

import myogauge

# The other methods of the public classes take nothing, or are for ``record`` to call.
_METHODS = (
    "Analysis.final_fatigue",
    "Analysis.plot",
    "Analysis.to_frame",
    "Controls.mark",
    "Recording.crop",
)
_UNITS = {"s": "[Ss]econds", "hz": "Hz", "kg": "kg", "m": "metres", "n": r"\bN\b", "nm": "N·m"}


def public_objects() -> dict[str, Any]:
    found = {name: getattr(myogauge, name) for name in dir(myogauge)}
    of_library = inspect.getmembers(myogauge.Library, inspect.isfunction)
    methods = [*_METHODS, *(f"Library.{name}" for name, _ in of_library if name[0] != "_")]
    return found | {
        name: getattr(found[name.split(".")[0]], name.split(".")[1]) for name in methods
    }


def omissions(public: Any) -> Iterator[str]:
    text = inspect.cleandoc(public.__doc__ or "")
    if "Example:\n    >>> " not in text:
        yield "an example"
    if inspect.isclass(public) and issubclass(public, Exception):
        return
    signature = inspect.signature(public)
    entries = {
        name: meaning
        for names, meaning in re.findall(r"^    \**(\w+(?:, \w+)*): (.+(?:\n {8}.+)*)", text, re.M)
        for name in names.split(", ")
    }
    for name in signature.parameters:
        unit = _UNITS.get(name.rpartition("_")[2]) if "_" in name else None
        if name != "self" and name not in entries:
            yield f"the parameter {name}"
        elif unit and not re.search(unit, entries[name]):
            yield f"the unit of {name}"
    if inspect.isfunction(public):
        if signature.return_annotation is not None and "\nReturns:\n" not in text:
            yield "what it returns"
        if "\nRaises:\n" not in text:
            yield "what it raises"


def main() -> int:
    maximal = [f"mve{k}.csv" for k in range(1, 7)]
    myogauge.save(myogauge.calibrate_trunk(["task1.csv", "task2.csv"], maximal), "back.json")
    runner, parser = doctest.DocTestRunner(), doctest.DocTestParser()
    defined: dict[str, dict[str, Any]] = {}
    for name, public in public_objects().items():
        names = defined.get(name.partition(".")[0], {"myogauge": myogauge})
        example = parser.get_doctest(public.__doc__, names, name, None, 0)
        runner.run(example, out=sys.stderr.write, clear_globs=False)
        defined[name] = example.globs
    return 1 if runner.failures else 0


if __name__ == "__main__":
    sys.exit(main())
