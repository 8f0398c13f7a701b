"""Protocols as people type them."""

import pytest

from myogauge import InputError
from myogauge._session.guide.protocol import Protocol, Step, load_protocol

PLAIN = """title = "Zoë's efforts"
result = "trunk"

[[parts]]
rounds = 3
steps = [{ prompt = "Push", role = "trunk-task", cues = ["1"], seconds = 3, rest_s = 60 }]
"""
MEANT = Protocol(
    "Zoë's efforts", "trunk", (Step("Push", "trunk-task", 3, None, ("1",), 1, 60),) * 3
)


def loaded(tmp_path, text, encoding="utf-8"):
    (tmp_path / "own.toml").write_bytes(text.encode(encoding))
    return load_protocol(str(tmp_path / "own.toml"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("rounds = 3", "ROUNDS = 3.0"),
        ("rest_s", '"Rest (s)"'),
        ("rest_s", "restS"),
        ("[[parts]]", "[Parts]"),
        ('"trunk-task"', '"Trunk Task"'),
        ('"trunk"', '" Trunk"'),
        ('["1"]', "[1]"),
        ('["1"]', '"1"'),
        ("\n", "\r"),
    ],
)
def test_another_spelling_means_the_same(tmp_path, old, new):
    assert loaded(tmp_path, PLAIN.replace(old, new)) == MEANT


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_notepad_may_save_it(tmp_path, encoding):
    assert loaded(tmp_path, PLAIN.replace("\n", "\r\n"), encoding) == MEANT


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("rounds = 3", "round = 3", "'parts.1': the key 'round' is unknown; write 'rounds'"),
        ("rounds = 3", 'round = "three"', "'round' is unknown"),
        ("rounds = 3", "times = 3", "'times' is unknown; write one of rounds, steps"),
        ("[[parts]]\nrounds = 3", "rounds = 3\n[[parts]]", "'rounds' is unknown"),
        ("rounds = 3", "rounds = 3\nRounds = 4", "'rounds' is spelled in two ways"),
        ("rounds = 3", "rounds = 2.5", "'parts.1.rounds' should be a valid integer"),
        ("rounds = 3", "rounds = 4e9", "1 to 200 steps"),
        ("seconds = 3", "secnds = 3", "'secnds' is unknown; write 'seconds'"),
        ("seconds = 3", "seconds = -3", "'parts.1.steps.1.seconds' should be at least 0.2"),
        ("seconds = 3", "force = 40", "force' should be a fraction of MVC"),
        ('"trunk-task"', '"level"', "role must be one of .*, not 'level'"),
        ('result = "trunk"', "", "lacks 'result'"),
        ('result = "trunk"', "Version = 2", "newer"),
        ('"trunk"', "“trunk”", "line 2, .*straight quotes"),
        ("rounds = 3", "rounds: 3", "line 5, 'rounds: 3'"),
        ("rounds = 3", "rounds = " + "[" * 5000, "cannot be used"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named(tmp_path, old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        loaded(tmp_path, PLAIN.replace(old, new))


def test_a_note_that_the_first_release_passed_over_is_only_warned_of(tmp_path):
    protocol = loaded(tmp_path, 'author = "Zoë"\n' + PLAIN + 'title = "Warm-up"\n')
    assert protocol.steps == MEANT.steps
    assert [warning.split("'")[2] for warning in protocol.warnings] == ["author", "title"]
