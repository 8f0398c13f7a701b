import json
from dataclasses import dataclass

import numpy as np
import pytest

from myogauge import _synthetic
from myogauge._cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def four_curls(tmp_path_factory):
    path = tmp_path_factory.mktemp("curls") / "curls.csv"
    samples = _synthetic.repetitions(4).emg[0].samples
    table = np.column_stack([np.arange(len(samples)) / 1000, samples])
    np.savetxt(path, table, "%.3f", ",", header="time,biceps (uV)", comments="")
    return path
