"""The import contracts of pyproject.toml fail when they should, on a copy of the source."""

import os
import shutil
import subprocess
import sys

from tools.run import ROOT

LINT = "from importlinter.cli import lint_imports_command as lint; lint(['--no-cache'])"


def test_an_upward_import_a_circle_and_a_stray_module_are_each_refused(tmp_path):
    for package in ROOT.glob("*/myogauge*/"):
        if (package / "__init__.py").exists():
            ignored = shutil.ignore_patterns("__pycache__", "*.wasm", "static")
            shutil.copytree(package, tmp_path / package.name, ignore=ignored)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    additions = {
        "_methods/analysis.py": "def later():\n    from myogauge._views import plots\n",
        "_cli/output.py": "if TYPE_CHECKING:\n    from . import options\n",
        "_stray.py": "",
    }
    for name, text in additions.items():
        with (tmp_path / "myogauge" / name).open("a", encoding="utf-8") as module:
            module.write(text)
    done = subprocess.run(
        [sys.executable, "-c", LINT],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path), "COLUMNS": "200", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 1
    assert "myogauge._methods is not allowed to import myogauge._views" in done.stdout
    assert "No cycles are allowed in myogauge._cli" in done.stdout
    assert "- myogauge._stray" in done.stdout
