"""myogauge history"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rich.console import RenderableType
from rich.text import Text
from typer import Argument, Option

from myogauge._core.errors import InputError, listed

from . import options, output
from .output import plain

if TYPE_CHECKING:
    from myogauge._session.library import Person
    from myogauge._session.library.history import History

_IN_THE_TERMINAL = ("reps", "hold_s", "verdict", "level", "mf_drop", "mf_hz", "ea_share", "effort")


def history(
    person: Annotated[
        str | None, Argument(metavar="[PERSON]", help="A name or an id. Without it, list everyone.")
    ] = None,
    library: Annotated[
        Path | None, Option(metavar="FOLDER", help="The library. By default, the app's.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Also write it as a report.")] = None,
    force: options.Force = False,
    as_json: options.Json = False,
) -> None:
    """Show a person's exercises from day to day, and their left against their right."""
    from myogauge._session.library import Library

    if library and not library.is_dir():
        raise InputError(f"There is no folder '{library}'. Check the name.")
    if out and person is None:
        raise InputError("A report is of one person. Add their name.")
    options.check_output(out, force, [])
    opened = Library(library)
    output.warn(opened.warnings)
    if person is None:
        _list(opened.people(), as_json)
        return
    found = opened.history(_named(opened.people(), person).id)
    if as_json:
        output.show_json(found.to_dict())
    else:
        output.show(*_described(found))
    if out:
        from myogauge._views.report import report

        report(found, out, overwrite=force)
        output.tell(f"Saved in {out}")


def _list(people: "list[Person]", as_json: bool) -> None:
    if as_json:
        output.show_json({"people": [each.to_dict() for each in people]})
        return
    table = output.table("Person", "Sessions", "Id", numbers=(1,))
    for each in people:
        table.add_row(plain(each.name), str(each.sessions), each.id)
    output.show(table if people else "The library is empty. Add people in: myogauge app")


def _named(people: "list[Person]", wanted: str) -> "Person":
    from myogauge._core.labels import folded

    found = [each for each in people if folded(wanted) in (each.id, folded(each.name))]
    if not found:
        raise InputError(f"The library has no '{wanted}'. To list everyone, leave out the name.")
    if len(found) > 1:
        ids = listed([each.id for each in found])
        raise InputError(f"Several people are called '{wanted}'. Give one's id: {ids}.")
    return found[0]


def _described(found: "History") -> Iterator[RenderableType]:
    from myogauge._core import wording
    from myogauge._methods import muscle_tables
    from myogauge._session.library.history import both_sides, title_of

    from . import muscles

    if not found.trends:
        yield "There is no session with a named exercise, and a set or hold, to follow yet."
        return
    for trends in found.exercises:
        for trend in trends:
            days = [{key: day[key] for key in _IN_THE_TERMINAL} for day in trend["days"]]
            dates = {"Date": [day["date"] for day in trend["days"]]}
            yield Text(plain(", ".join(filter(None, (title_of(trend), trend["side"])))), "bold")
            yield from (muscles.table_of(dates | muscle_tables.columns_of(days)), "")
        if pair := both_sides(trends):
            when = " and ".join(dict.fromkeys(day["date"] for day in pair))
            yield from muscles.side_by_side(f"{title_of(trends[0])}, {when}", *pair)
            yield from (Text(muscle_tables.SIDES_CAUTION, "dim"), "")
    yield Text(f"{wording.LEVEL} {muscle_tables.TERMS}", "dim")
