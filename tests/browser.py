"""Real Chromium, and the command line serving its page."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urljoin

import numpy as np
import pytest
from playwright.sync_api import Error, expect, sync_playwright

# Only a failing test waits this long. A busy computer can take a minute over a report.
PATIENCE_S = 180
expect.set_options(timeout=1000 * PATIENCE_S)
_WAIT_FOR = """([name, text, ms]) => new Promise((resolve, reject) => {
    const element = document.getElementById(name);
    const watch = new MutationObserver(look);
    const timer = setTimeout(() => reject(Error(`#${name} says ${element.textContent}`)), ms);
    function look() {
        if (element.textContent === text) resolve(watch.disconnect(), clearTimeout(timer));
    }
    watch.observe(element, { childList: true });
    look();
})"""


@contextmanager
def chromium():
    """The system's own, or else Playwright's. CI may not skip the tests that need it."""
    own = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=own)
        except Error:
            reason = "install Chromium, or run: playwright install chromium"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield browser
        browser.close()


@contextmanager
def opened(browser, address, **options):
    """Fails on any console error, and on any request to another address."""
    faults, origin = [], urljoin(address, "/")
    with browser.new_context(**options) as context:
        context.set_default_timeout(1000 * PATIENCE_S)
        page = context.new_page()
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda sent: sent.url.startswith(origin) or faults.append(sent.url))
        page.goto(address)
        yield page
    assert faults == []


def served(*arguments):
    return running(*arguments, "--web")


@contextmanager
def running(*arguments, **more):
    """Yields the address that the command prints, then presses Ctrl-C and expects a clean end."""
    command = [sys.executable, "-m", "myogauge", *map(str, arguments)]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, text=True, **pipes, **more) as host:
        try:
            yield next(
                found[0] for line in host.stdout if (found := re.search(r"http://\S+", line))
            )
            host.send_signal(signal.SIGINT)
            complaints = host.communicate(timeout=PATIENCE_S)[0]
            assert host.returncode == 0, complaints
            assert "Traceback" not in complaints
        finally:
            host.kill()


def wait_for(page, name, text):
    """Sees even a brief text, which Playwright's own waits may sleep through."""
    page.evaluate(_WAIT_FOR, [name, text, 1000 * PATIENCE_S])


def reachable_bytes(page):
    """What the page holds, from a heap snapshot, without the code that Chromium compiles.

    The heap's used size will not do: it includes the garbage of whatever was drawn last.
    """
    tools, chunks = page.context.new_cdp_session(page), []
    tools.on("HeapProfiler.addHeapSnapshotChunk", lambda event: chunks.append(event["chunk"]))
    tools.send("HeapProfiler.takeHeapSnapshot")
    tools.detach()
    heap = json.loads("".join(chunks))
    layout = heap["snapshot"]["meta"]
    fields = layout["node_fields"]
    nodes = dict(zip(fields, np.reshape(heap["nodes"], (-1, len(fields))).T, strict=True))
    code = layout["node_types"][fields.index("type")].index("code")
    return nodes["self_size"][nodes["type"] != code].sum()
