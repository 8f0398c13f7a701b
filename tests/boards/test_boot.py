import pytest

from tests.scenario_files import outcomes, scenarios_beside


@pytest.mark.parametrize(("path", "scenario"), scenarios_beside(__file__))
def test_on_micropython(path, scenario):
    outcome = outcomes(path)[scenario]
    assert outcome == "passed", outcome
