"""Run what the manual shows, in a folder of samples: ``python -m tools.check_docs``.

Blocks marked ``sh`` or ``python`` are run, page by page. Any other myogauge command, which needs a
wearable or a person, must at least parse. Every link must lead somewhere. The examples in the
public docstrings are run too.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import typer

from myogauge._cli import app
from tools.run import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("boards/*/*/*.md"))]

_BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def broken_links(page: Path) -> Iterator[str]:
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        if not path.exists() or (anchor and anchor not in _anchors(path)):
            yield f"the link to {target}#{anchor} is broken"


def failed_examples(page: Path, samples: Path) -> Iterator[str]:
    folder = Path(shutil.copytree(samples, samples.with_name(f"{page.parent.name}-{page.stem}")))
    for language, text in _BLOCK.findall(page.read_text("utf-8")):
        commands = re.findall(r"^ *(myogauge .*)", text, re.MULTILINE)
        if language == "python":
            yield from _run([sys.executable, "-c", text], folder)
        elif language == "sh":
            for command in commands:
                yield from _run(["sh", "-c", command], folder)
        else:
            yield from filter(None, map(_parse_error, commands))


def failed_docstrings(samples: Path) -> Iterator[str]:
    folder = Path(shutil.copytree(samples, samples.with_name("docstrings")))
    yield from _run([sys.executable, str(ROOT / "tools" / "docstrings.py")], folder)


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        samples = Path(scratch, "samples")
        subprocess.run([sys.executable, "-m", "myogauge", "samples", samples], check=True)
        docstrings = pool.submit(lambda: list(failed_docstrings(samples)))
        found = pool.map(lambda page: [*broken_links(page), *failed_examples(page, samples)], PAGES)
        faults = [
            f"{p.name}: {fault}" for p, each in zip(PAGES, found, strict=True) for fault in each
        ]
        faults += docstrings.result()
    print(*faults, f"{len(PAGES)} pages, {len(faults)} faults", sep="\n")
    return 1 if faults else 0


def _anchors(page: Path) -> list[str]:
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


def _run(command: list[str], folder: Path) -> Iterator[str]:
    scripts = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": scripts, "MYOGAUGE_CONFIG_DIR": str(folder / "config")}
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        yield f"{command[-1]}\n{done.stderr[-1000:]}"


def _parse_error(line: str) -> str | None:
    words = shlex.split(line, comments=True)[1:]
    command: Any = typer.main.get_command(app)
    try:
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context("myogauge", words)
    except (LookupError, typer.TyperException) as error:
        return f"{line}\n{error!r}"
    return None


if __name__ == "__main__":
    sys.exit(main())
