"""The app's lists, in a clinic's worth of sessions: ``python -m tools.benchmarks.library``.

One person has a tenth of the sessions. Each list is fetched over HTTP, as the page fetches it.
"""

import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

import myogauge
from myogauge import _synthetic
from myogauge._views.app import serve_app

TARGET_S = 1.0

_PEOPLE, _SESSIONS, _OF_THE_BUSIEST = 200, 5000, 500
_TRIES = 5
_EXERCISES = ("curl", "squat", "row")


def main() -> int:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "library")
        busiest, usual, *_ = _fill(folder)
        (folder / "index.sqlite").unlink()
        print(f"{_PEOPLE} people, {_SESSIONS:,} sessions")
        for title in ("Making the index again from the folder", "Opening the library"):
            began_s = time.perf_counter()
            library = myogauge.Library(folder)
            print(f"{title}: {time.perf_counter() - began_s:.2f} s")
        lists: dict[str, tuple[str, Callable[[Any], int]]] = {
            "People": ("people", lambda found: len(found["people"])),
            "A usual person's sessions": (f"people/{usual}", _session_count),
            "The busiest person's sessions": (f"people/{busiest}", _session_count),
            "The busiest person's trends": (f"people/{busiest}/trends", _day_count),
        }
        slowest_s = 0.0
        with serve_app(library, threading.Event()) as address:
            for title, (path, count) in lists.items():
                times_s, answers = zip(*(_fetch(address, path) for _ in range(_TRIES)), strict=True)
                print(f"{title}, {count(answers[0])} rows: at worst {max(times_s):.3f} s")
                slowest_s = max(slowest_s, *times_s)
        is_whole = sum(person.sessions for person in library.people()) == _SESSIONS
    print(f"Target: {TARGET_S:g} s for each list")
    return int(slowest_s > TARGET_S or not is_whole)


def _fill(folder: Path) -> list[str]:
    """One session is imported. The others are copies of it, each on a day of its own."""
    library, file = myogauge.Library(folder), folder.with_name("set.bdf")
    people = [library.add_person(f"P{k:03}").id for k in range(_PEOPLE)]
    myogauge.export(_synthetic.repetitions(4, channels=2), file, "bdf")
    first = library.import_session(people[0], file, exercise=_EXERCISES[0], load=10)
    fields = json.loads(first.path.with_name("session.json").read_text("utf-8"))
    for k in range(1, _SESSIONS):
        person_id = people[0 if k < _OF_THE_BUSIEST else 1 + k % (_PEOPLE - 1)]
        copy = folder / "people" / person_id / "sessions" / f"{k:016x}"
        copy.mkdir(parents=True)
        _share(first.path, copy / first.path.name)
        fields["utc"] = (datetime.now(UTC) - timedelta(days=k)).isoformat()
        fields["details"]["exercise"] = _EXERCISES[k % len(_EXERCISES)]
        (copy / "session.json").write_text(json.dumps(fields), "utf-8")
    return people


def _share(file: Path, copy: Path) -> None:
    try:
        os.link(file, copy)
    except OSError:  # Some file systems allow few links, or none.
        shutil.copyfile(file, copy)


def _fetch(address: str, path: str) -> tuple[float, Any]:
    began_s, connection = time.perf_counter(), HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", f"/{address.partition('token=')[2]}/api/{path}")
    found = json.load(connection.getresponse())
    connection.close()
    return time.perf_counter() - began_s, found


def _session_count(history: Any) -> int:
    return len(history["sessions"])


def _day_count(trends: Any) -> int:
    return sum(len(trend["days"]) for trend in trends)


if __name__ == "__main__":
    sys.exit(main())
