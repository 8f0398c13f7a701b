import json
import os
import shutil
import signal
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import myogauge
from myogauge import Correction, InputError, Library, OutputError
from myogauge._core.locks import locked

HOSTILE = "../../x'; DROP TABLE entries; --<b>\x00肌"

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and file modes")


def contents(library):
    return [
        (person, [each.to_dict() | {"path": None} for each in library.sessions(person.id)])
        for person in library.people()
    ]


def holds(folder, text):
    return any(text.encode() in each.read_bytes() for each in folder.rglob("*") if each.is_file())


def test_a_copy_opens_whole_whatever_became_of_its_index(library, anna, curls, tmp_path):
    session = library.import_session(anna, curls(4), exercise="curl", load=10)
    library.correct(session.id, Correction("effort", rpe=7))
    index = (library.folder / "index.sqlite").read_bytes()
    library.add_person("Ben")
    for k, left in enumerate((None, b"", b"not a database" * 99, index[:5000], index)):
        copy = Path(shutil.copytree(library.folder, tmp_path / str(k), copy_function=shutil.copy))
        (copy / "index.sqlite").unlink()
        if left is not None:
            (copy / "index.sqlite").write_bytes(left)
        assert contents(Library(copy)) == contents(library)
    assert library.session(session.id).summary["effort"] == 7


def test_names_stay_text(library, curls):
    person = library.add_person(HOSTILE, HOSTILE)
    session = library.import_session(person.id, curls(4), source=HOSTILE, exercise=HOSTILE)
    library.work_folder(person.id, HOSTILE)
    library.rebuild()
    assert (library.people()[0].name, library.session(session.id).source) == (HOSTILE, HOSTILE)
    assert not any("x" in each.stem.replace("index", "") for each in library.folder.rglob("*"))
    assert os.listdir(library.folder.parent) == ["clinic"]
    for wrong in (HOSTILE, "..", "%", "", "\ud800"):
        with pytest.raises(InputError, match="no such person"):
            library.delete_person(wrong)


@posix_only
def test_an_export_is_a_private_library_of_one_person(library, anna, curls, tmp_path):
    library.import_session(anna, curls(4))
    library.add_person("Ben Other")
    library.export_person(anna, tmp_path / "anna.zip")
    with zipfile.ZipFile(tmp_path / "anna.zip") as archive:
        archive.extractall(tmp_path / "moved")
    assert contents(Library(tmp_path / "moved")) == contents(library)[:1]
    assert not holds(tmp_path / "moved", "Ben Other")
    for path in (library.folder, tmp_path / "moved", tmp_path / "anna.zip"):
        assert path.stat().st_mode & 0o077 == 0
    with pytest.raises(OutputError, match="exists already"):
        library.export_person(anna, tmp_path / "anna.zip")


def test_nothing_of_a_deleted_person_is_left(library, anna, curls):
    session = library.import_session(anna, curls(4), notes="torn tendon")
    library.add_person("Ben")
    assert holds(library.folder, "torn tendon")
    recorded = library.new_session(anna).path
    recorded.touch()
    with locked(recorded), pytest.raises(OutputError, match="under way"):
        library.delete_person(anna)
    library.delete_person(anna)
    assert [person.name for person in library.people()] == ["Ben"]
    assert not any(holds(library.folder, text) for text in ("Quill", "torn tendon", session.id))


def test_a_refusal_leaves_nothing(library, anna, curls, tmp_path):
    (tmp_path / "notes.txt").write_text("no signal here")
    before = set(library.folder.rglob("*"))
    for file, more in [
        (tmp_path / "notes.txt", {}),
        (curls(4), {"load": -1}),
        (curls(4), {"side": "up"}),
        (curls(4), {"started_utc": "Monday"}),
        (curls(4), {"reading": {"rate": 1000}}),
    ]:
        with pytest.raises(InputError):
            library.import_session(anna, file, **more)
    assert set(library.folder.rglob("*")) == before
    with pytest.raises(InputError, match="not a Myogauge library"):
        Library(tmp_path)


def test_threads_and_programs_share_it(library, anna):
    both = (library, Library(library.folder))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: both[k % 2].new_session(anna, load=k), range(12)))
    assert sorted(each.load for each in library.sessions(anna)) == list(range(12))


def test_version_1_opens_and_a_damaged_entry_costs_only_itself(tmp_path):
    sample = json.loads(Path(__file__).with_name("library_v1.json").read_text("utf-8"))
    for name, content in sample.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(json.dumps(content))
    library = Library(tmp_path)
    ((person,), (session,)) = library.people(), library.sessions()
    assert (person.name, person.notes, person.sessions) == ("Anna", "Left elbow", 1)
    assert (session.exercise, session.muscles, session.side) == ("curl", ("biceps",), "left")
    assert (session.load, session.reading, session.summary["reps"]) == (10, {"fs_hz": 1000}, 9)
    assert library.trends(person.id)[0]["days"][0]["mf_drop"] == 0.24
    assert library.calibration(person.id, "profile", "hold").name == "fitted.json"

    entry = session.path.with_name("session.json")
    entry.write_text(entry.read_text().replace("recording.csv", "../../../secret"))
    library = Library(tmp_path)
    assert (len(library.people()), library.sessions()) == (1, [])
    assert "session.json' is damaged" in library.warnings[0]
    (tmp_path / "library.json").write_text('{"format": "myogauge library", "version": 2}')
    with pytest.raises(InputError, match="Upgrade"):
        Library(tmp_path)


@posix_only
@pytest.mark.long
def test_a_kill_at_any_write_loses_nothing_that_was_finished(curls, tmp_path):
    script = Path(__file__).with_name("killed.py")
    done = subprocess.run(
        [sys.executable, script, tmp_path, curls(4)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    runs = [json.loads(line) for line in done.stdout.splitlines()]
    assert all(run["status"] == -signal.SIGKILL for run in runs)
    # After each step: the names, and the corrections of each session.
    states = [([], []), (["Anna"], []), (["Anna"], [0]), (["Anna"], [1]), (["Anne"], [1]), ([], [])]
    assert {run["finished"] for run in runs} == {0, 1, 2, 3, 4}
    for run in runs:
        library = myogauge.Library(run["folder"])
        counts = [len(library.read(each.id).corrections) for each in library.sessions()]
        state = ([person.name for person in library.people()], counts)
        assert state in states[run["finished"] : run["finished"] + 2], run
        assert not library.warnings
        for each in library.sessions():
            assert not each.summary or each.summary["corrections"] == counts[0]
        if run["finished"] == 4 and not state[0]:
            assert not holds(library.folder, "Ann")
