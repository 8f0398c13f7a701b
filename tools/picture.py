"""Redraw the manual's pictures from the real pages: ``python -m tools.picture``.

It needs Chromium, as the pages' tests do.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

import myogauge
from tools.run import ROOT

_MYOGAUGE = (sys.executable, "-m", "myogauge")
_SHOWN_REPETITION = 9  # The last at which some are still left.


def main() -> None:
    with sync_playwright() as playwright, TemporaryDirectory() as scratch:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        samples = Path(scratch, "samples")
        subprocess.run([*_MYOGAUGE, "samples", samples], check=True)
        _live_page(browser.new_page(viewport={"width": 1280, "height": 820}))
        _review(browser.new_page(viewport={"width": 1100, "height": 820}), samples / "set.csv")
        _report(browser.new_page(viewport={"width": 840, "height": 820}), samples / "set.csv")


def _live_page(page: Page) -> None:
    with _serving("demo", "--web") as address:
        page.goto(address)
        page.wait_for_selector(f"#count:text-is('{_SHOWN_REPETITION}')", timeout=60_000)
        _save(page, "#details", "live-page.svg")


def _review(page: Page, recording: Path) -> None:
    library = myogauge.Library(recording.with_name("library"))
    person = library.add_person("P01")
    library.import_session(person.id, recording, exercise="biceps curl")
    with _serving("app", "--library", str(library.folder), "--no-browser") as address:
        page.goto(address)
        page.get_by_role("link", name=person.name).click()
        page.get_by_role("link", name="biceps curl").click()
        page.wait_for_selector(".trace svg")
        page.get_by_label("Repetition 4 of").click()
        _save(page, "[data-part=judged]", "app-review.svg")


def _report(page: Page, recording: Path) -> None:
    out = recording.with_suffix(".html")
    subprocess.run([*_MYOGAUGE, "report", recording, "--out", out], check=True)
    page.goto(out.as_uri())
    _save(page, "img[alt^=Amplitude]", "report.svg")


@contextmanager
def _serving(*arguments: str) -> Iterator[str]:
    """Yields the address that the command prints."""
    command = [*_MYOGAUGE, *arguments]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as host:
        assert host.stdout
        try:
            yield next(
                found[0] for line in host.stdout if (found := re.search(r"http://\S+", line))
            )
        finally:
            host.terminate()
            host.communicate()


def _save(page: Page, last: str, name: str) -> None:
    drawing = page.locator(last).evaluate(Path(__file__).with_suffix(".js").read_text("utf-8"))
    (ROOT / "docs" / name).write_text(drawing, encoding="utf-8")


if __name__ == "__main__":
    main()
