import re
from pathlib import Path

import myogauge


def test_every_public_name_loads_has_a_docstring_and_is_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "python-api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`(\w+)`", page.split("## Every name")[1])) == set(myogauge.__all__)
    assert [name for name in myogauge.__all__ if not getattr(myogauge, name).__doc__] == []
