"""Nothing that was released may disappear. released.txt is recorded from the release itself."""

from pathlib import Path

from tests.host import surface

RELEASED = Path(__file__).with_name("released.txt").read_text(encoding="utf-8").splitlines()


def released(kind):
    facts = {fact for fact in RELEASED if fact.startswith(kind)}
    assert facts
    return facts


def test_names_arguments_and_defaults_remain():
    assert released("python") - set(surface.python_facts()) == set()


def test_no_released_call_needs_a_new_argument():
    now, before = set(surface.python_facts()), released("python")
    optional = {fact.partition("=")[0] for fact in now}
    added = {fact.partition(")")[0] for fact in now - before if "(" in fact and "=" not in fact}
    of_released = {fact for fact in added if fact.partition("(")[0] in before}
    assert of_released - optional == set()


def test_commands_and_options_remain():
    assert released("command") - set(surface.option_facts()) == set()


def test_json_keys_remain(tmp_path):
    assert released("json") - set(surface.json_facts(tmp_path)) == set()
