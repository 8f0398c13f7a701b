"""One self-contained, printable page from finished results."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from jinja2 import Environment, StrictUndefined

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.files import PathLike, check_writable, new_file
from myogauge._core.results import Analysis
from myogauge._core.sides import side_named_in
from myogauge._methods.fsi.analysis import Fsi
from myogauge._methods.trunk.model import TrunkModel
from myogauge._methods.trunk.prediction import TrunkLoad
from myogauge._session.library.history import History
from myogauge_shared import VERSION
from myogauge_shared.forecasts import Profile

from . import days, drawing, exercise, gloves, history, holds, trunk
from .parts import Section
from .sides import of_recordings

Result = Analysis | Fsi | Profile | TrunkModel | tuple[TrunkModel, TrunkLoad]

MOST_RESULTS = 60

# These figures are drawn again for a phone, unless the page is long. The others scroll there.
_NARROWED = ("signal", "slopes", "forecast", "course", "days", "fsi", "load", "moments")
_MOST_TO_NARROW = 8


def report(
    results: Result | History | Mapping[str, Result] | gloves.Conditions,
    path: PathLike,
    *,
    note: str | None = None,
    overwrite: bool = False,
    sides: Sequence[str] | None = None,
    compares: bool = True,
) -> None:
    """Write an HTML page with the finding, how far to trust it, and the figures.

    ``sides`` has "left" or "right" for each result. By default, a word of its label says which.
    Without ``compares``, several results only follow one another.
    """
    check_writable(path, overwrite)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters["svg"] = lambda figure: b64encode(drawing.svg_of(figure)).decode()
    environment.filters["narrow_svg"] = lambda f: b64encode(drawing.narrow_svg_of(f)).decode()
    template = environment.from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    with drawing.style():
        if isinstance(results, History):
            sections = [("", section) for section in history.of_history(results)]
        elif isinstance(results, Mapping) and not compares:
            sections = [(name, _section(cast(Result, each))) for name, each in results.items()]
        else:
            sections = _sections(results if isinstance(results, Mapping) else {"": results}, sides)
        narrowed = _NARROWED if len(sections) <= _MOST_TO_NARROW else ()
        page = template.render(sections=sections, note=note, version=VERSION, narrowed=narrowed)
    with new_file(path, overwrite) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")


def check_count(count: int) -> None:
    if not 1 <= count <= MOST_RESULTS:
        raise InputError(f"There are {count} results to report. Give 1 to {MOST_RESULTS}.")


def check_sides(sides: Sequence[str], count: int) -> None:
    if len(sides) != count or set(sides) != {"left", "right"}:
        raise InputError(
            f"--sides does not fit the {wording.count(count, 'recording')}. "
            "Give left or right for each, in order, and at least one of both."
        )


def _sections(named: Mapping[str, Any], sides: Sequence[str] | None) -> list[tuple[str, Section]]:
    """Each result's, after those that compare them."""
    if conditions := gloves.conditions_in(named):
        named = {f"{c}: {n}": fsi for c, trials in conditions.items() for n, fsi in trials.items()}
    check_count(len(named))
    is_exercise = all(isinstance(each, Analysis) for each in named.values())
    if sides is not None:
        check_sides(sides, len(named))
        if not is_exercise:
            raise InputError("--sides is for sets and holds. Compare glove trials by --conditions.")
    sections = {name: _section(result) for name, result in named.items()}
    side_of = dict(zip(named, sides or map(side_named_in, named), strict=True))
    first = []
    if compared := conditions or gloves.each_a_condition(named):
        first.append(("", gloves.of_conditions(compared)))
    elif is_exercise and set(side_of.values()) == {"left", "right"}:
        first.append(("", of_recordings(named, side_of)))
        for side in ("left", "right"):
            own = [
                (name, each.measures) for name, each in sections.items() if side_of[name] == side
            ]
            first += [(side, days.of_days(own))] if len(own) > 1 else []
    elif len(sections) > 1:
        first.append(("", days.of_days([(name, each.measures) for name, each in sections.items()])))
    return [*first, *sections.items()]


def _section(result: Result) -> Section:
    match result:
        case Analysis():
            return exercise.of_analysis(result)
        case Fsi():
            return gloves.of_fsi(result)
        case Profile():
            return holds.of_profile(result)
        case TrunkModel():
            return trunk.of_trunk(result)
        case (TrunkModel() as model, TrunkLoad() as load):
            return trunk.of_trunk(model, load)
    raise InputError(
        f"A {type(result).__name__} cannot be reported. Give an Analysis, an Fsi, a Profile, a "
        "TrunkModel, a pair of TrunkModel and TrunkLoad, or a dict of these by label."
    )
