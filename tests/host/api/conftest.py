import json

import pytest

import myogauge
from myogauge import _synthetic
from myogauge._cli import main
from myogauge._synthetic.samples import sample


@pytest.fixture(scope="session")
def curls():
    return _synthetic.repetitions(4)


@pytest.fixture(scope="session")
def profile():
    return myogauge.calibrate("anna", sample("ladder"), sample("max"), sample("spent"))


@pytest.fixture
def printed(capsys):
    """What a command prints with --json."""

    def printed(*arguments):
        main([*map(str, arguments), "--json"])
        return json.loads(capsys.readouterr().out)

    return printed
