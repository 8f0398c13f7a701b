import re

import myogauge
from myogauge import _synthetic
from myogauge._views.app import reports
from myogauge._views.report import drawing


def test_only_like_is_compared_with_like_and_by_the_sides_that_were_chosen(tmp_path, monkeypatch):
    for slow in ("svg_of", "narrow_svg_of"):
        monkeypatch.setattr(drawing, slow, lambda _: b"")
    library, file = myogauge.Library(tmp_path / "library"), tmp_path / "set.bdf"
    myogauge.export(_synthetic.repetitions(4), file, "bdf")
    person = library.add_person("Left")
    left, right, unlike = (
        library.import_session(person.id, file, exercise=exercise, side=side).id
        for exercise, side in (("curl", "left"), ("curl", "right"), ("row", "right"))
    )

    def sections(*ids):
        page = tmp_path / f"{ids[-1]}.html"
        reports.of_sessions(library, lambda _: None, list(ids), "", page)
        return re.findall(r"Myogauge report · ([\w ]*\w)", page.read_text("utf-8"))

    assert sections(left, right) == ["Left against right", "Set", "Set"]
    assert sections(left, unlike) == ["Set", "Set"]
