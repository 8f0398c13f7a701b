import pytest

from myogauge._wearable.installer import bundle
from myogauge._wearable.simulator import run_script

# The compiled files alone are on the path, and the hardware is simulated.
IMPORT_ALL = """
import os, sys

from myogauge_boards.simulated import chips, radio

chips.install()
radio.install()
for name in [name for name in sys.modules if name.startswith("myogauge_")]:
    del sys.modules[name]
os.chdir("compiled")
sys.path[:] = [os.getcwd()]
for name in {names}:
    __import__(name)
    print(sys.modules[name].__file__)
exec({start!r})
assert callable(run)
assert sys.implementation._mpy & 0xFF == {version}
"""


@pytest.mark.parametrize("board", bundle.BOARD_PACKAGES)
def test_every_compiled_module_imports_on_micropython(board):
    modules = bundle.compile_modules(board)
    names = [path[:-4].removesuffix("/__init__").replace("/", ".") for path in modules]
    script = IMPORT_ALL.format(
        names=names,
        start=bundle.main_py(board).decode().replace("run()", ""),
        version=bundle.bytecode_version(modules),
    )
    loaded = run_script(script, {f"compiled/{path}": code for path, code in modules.items()})
    assert [path.partition("/compiled/")[2] for path in loaded.split()] == list(modules)
    folders = {name.split(".")[1] for name in names if name.startswith("myogauge_boards.")}
    assert folders == {"pico2w", board.replace("-", "_")}


@pytest.mark.parametrize("board", bundle.BOARD_PACKAGES)
def test_the_import_trials_run_without_the_firmware_and_miss_a_module(board):
    trials = bundle.import_trials(board)
    script = f"""
import sys
from myogauge_boards.simulated import chips, radio
chips.install()
radio.install()
sys.path[:] = ["nowhere"]
for name in [name for name in sys.modules if name.startswith("myogauge_")]:
    del sys.modules[name]
for lacking in ("nothing", "rp2"):
    sys.modules.pop(lacking, None)
    try:
        for trial in {trials!r}:
            exec(trial, {{}})
        print("passed")
    except ImportError as error:
        print(error)
"""
    assert run_script(script).splitlines() == ["passed", "no module named 'rp2'"]
