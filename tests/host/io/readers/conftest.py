import pytest

from myogauge._io.readers import binary, isolated


@pytest.fixture
def _in_process(monkeypatch):
    """Spares a test of sound files the start of a child process for each."""

    def run(parse, path, options, format):
        with binary.damage_explained(format):
            return parse(path, options)

    monkeypatch.setattr(isolated, "run", run)
