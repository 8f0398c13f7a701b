"""Works on a library again and again, and is killed one write later each time."""

import itertools
import json
import os
import signal
import sqlite3
import sys
from pathlib import Path

from myogauge import Correction, Library, analyze
from myogauge._session import corrections
from myogauge._session.library import sessions

WRITES = {"os.mkdir", "os.rename", "os.remove", "os.rmdir", "shutil.copyfile"}


def work(folder, file):
    library = Library(folder)
    person = library.add_person("Anna")
    yield
    session = library.import_session(person.id, file)
    yield
    library.correct(session.id, Correction("failure"))
    yield
    library.edit_person(person.id, name="Anne")
    yield
    library.delete_person(person.id)


def die_at(write):
    """Before a change to the folder, or within a transaction, just before it commits."""
    writes, connect = itertools.count(), sqlite3.connect

    def count(is_write):
        if is_write and next(writes) == write:
            os.kill(os.getpid(), signal.SIGKILL)

    def traced(*arguments, **options):
        database = connect(*arguments, **options)
        database.set_trace_callback(lambda statement: count(statement == "COMMIT"))
        return database

    sqlite3.connect = traced
    sys.addaudithook(lambda event, _: count(event in WRITES))


def main(root, file):
    # The analysis writes nothing, so once is enough.
    analysis = analyze(file)
    sessions.analyze_recording = corrections.analyze_kept_part = lambda *_: analysis
    list(work(root / "warm", file))
    for write in itertools.count():
        folder, (progress, told) = root / str(write), os.pipe()
        if not (child := os.fork()):
            die_at(write)
            for _ in work(folder, file):
                os.write(told, b".")
            os._exit(0)
        os.close(told)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if not status:
            return
        finished = len(os.read(progress, 99))
        print(
            json.dumps({"folder": str(folder), "status": status, "finished": finished}), flush=True
        )
        if status > 0:
            return


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
