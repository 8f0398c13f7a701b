"""Redraw the README's picture from the demo's live page: ``python -m tools.picture``.

It needs Chromium, as the page's tests do.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tools.run import ROOT

_DEMO = ("demo", "--model", "biceps-curl", "--speed", "2", "--web")


def main() -> None:
    command = [sys.executable, "-m", "myogauge", *_DEMO]
    with (
        subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as demo,
        sync_playwright() as playwright,
    ):
        assert demo.stderr
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 820})
        page.goto(re.findall(r"http://\S+", demo.stderr.readline())[0])
        page.wait_for_selector("#count:text-is('8')")
        drawing = page.evaluate(Path(__file__).with_suffix(".js").read_text(encoding="utf-8"))
        (ROOT / "docs" / "live-page.svg").write_text(drawing, encoding="utf-8")
        demo.terminate()


if __name__ == "__main__":
    main()
