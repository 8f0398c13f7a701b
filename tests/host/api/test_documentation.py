import re

import myogauge
from tools.docstrings import omissions, public_objects
from tools.run import ROOT


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`(\w+)`", page.split("## Every name")[1])) == set(myogauge.__all__)


def test_no_docstring_leaves_anything_out():
    found = {name: list(omissions(public)) for name, public in public_objects().items()}
    assert {name: lacking for name, lacking in found.items() if lacking} == {}


def test_what_a_docstring_leaves_out_is_noticed():
    def wait(duration_s: float, reason: str) -> bool:
        """Wait.

        Args:
            duration_s: How long.
        """

    assert list(omissions(wait)) == [
        "an example",
        "the unit of duration_s",
        "the parameter reason",
        "what it returns",
        "what it raises",
    ]
