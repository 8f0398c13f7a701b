"""One self-contained, printable page from finished results."""

from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike, check_writable, new_file
from myogauge._core.results import Analysis
from myogauge._methods.fsi.analysis import Fsi
from myogauge._methods.trunk.model import TrunkModel
from myogauge._methods.trunk.prediction import TrunkLoad
from myogauge_shared import VERSION
from myogauge_shared.forecasts import Profile

from . import days, drawing, exercise, gloves, holds, trunk
from .parts import Section

Result = Analysis | Fsi | Profile | TrunkModel | tuple[TrunkModel, TrunkLoad]

MOST_RESULTS = 60


def report(
    results: Result | Mapping[str, Result] | gloves.Conditions,
    path: PathLike,
    *,
    note: str | None = None,
    overwrite: bool = False,
) -> None:
    """Write an HTML page with the finding, how far to trust it, and the figures."""
    named: Mapping[str, Any] = results if isinstance(results, Mapping) else {"": results}
    if conditions := gloves.conditions_in(named):
        named = {f"{c}: {n}": fsi for c, trials in conditions.items() for n, fsi in trials.items()}
    check_count(len(named))
    check_writable(path, overwrite)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters["svg_base64"] = lambda figure: b64encode(drawing.svg_of(figure)).decode()
    template = environment.from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    with drawing.style():
        sections = [(name, _section(result)) for name, result in named.items()]
        if compared := conditions or gloves.each_a_condition(named):
            sections.insert(0, ("", gloves.of_conditions(compared)))
        elif len(sections) > 1:
            sections.insert(0, ("", days.of_days([(n, each.measures) for n, each in sections])))
        page = template.render(sections=sections, note=note, version=VERSION)
    with new_file(path, overwrite) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")


def check_count(count: int) -> None:
    if not 1 <= count <= MOST_RESULTS:
        raise InputError(f"There are {count} results to report. Give 1 to {MOST_RESULTS}.")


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
