import functools
import importlib
import json
import sys
from unittest.mock import Mock

import pytest

from myogauge._wearable.installer import bundle, raw_repl
from tests.fake_pico import FakePico

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")

compile_once = functools.cache(bundle.compile_modules)
KEPT = {
    "myogauge/key": b"secret",
    "myogauge/sets/1": b"\x00\x04",
    "board.json": b"{}",
    "notes": b"x",
}


@pytest.fixture
def pico(tmp_path, monkeypatch):
    monkeypatch.setattr(
        importlib.import_module("myogauge._wearable.installer.install"), "REBOOT_S", 0
    )
    monkeypatch.setattr(bundle, "compile_modules", compile_once)
    monkeypatch.setattr("mpremote.transport_serial.time.sleep", lambda _: None)
    (tmp_path / "flash").mkdir()
    pico = FakePico(tmp_path / "flash")
    yield pico
    pico.unplug()


@pytest.fixture
def install(run, pico, monkeypatch):
    """Installs a few modules only, since mpremote pauses after every 256 bytes."""
    few = {name: code for name, code in compile_once("pico2w-analog").items() if "__init__" in name}
    few = {name: code[:200] for name, code in few.items()}
    monkeypatch.setattr(bundle, "compile_modules", lambda board: few)
    return functools.partial(run, "install", "--board", "pico2w-analog", "--serial", pico.port)


def put(pico, files):
    for name, content in files.items():
        (pico.flash / name).parent.mkdir(parents=True, exist_ok=True)
        (pico.flash / name).write_bytes(content)
    pico.boot()


def files_on(pico):
    files = (path for path in pico.flash.rglob("*") if path.is_file())
    return {path.relative_to(pico.flash).as_posix(): path.read_bytes() for path in files}


def test_replaces_a_running_firmware_and_keeps_the_wearables_data(run, pico):
    stale = {"myogauge_firmware/device.py": b"old", "myogauge_boards/gone/pins.mpy": b"old"}
    put(pico, KEPT | stale | {"main.py": bundle.main_py("pico2w-ads1299")})
    outcome = run("install", "--board", "pico2w-analog", "--serial", pico.port)
    assert outcome.status == 0, outcome.err
    main = {"main.py": bundle.main_py("pico2w-analog")}
    assert files_on(pico) == KEPT | compile_once("pico2w-analog") | main
    assert pico.changes[-1] == "main.py"
    assert "firmware 1.2.3" in outcome.out


@pytest.mark.parametrize(
    ("attribute", "value", "words"),
    [
        ("machine", "Raspberry Pi Pico W with RP2040", ["Pico 2 W", "BOOTSEL"]),
        ("lacking", "ulab", ["has no ulab", "BOOTSEL"]),
        ("lacking", "uctypes", ["no module named 'uctypes'", "nothing was changed", "BOOTSEL"]),
        ("ulab", Mock(__version__="6.5.2-2D"), ["6.5.2", "6.5.5 or later", "BOOTSEL"]),
        ("ulab", Mock(__version__="6.12.1", scipy=Mock(signal=None)), ["sosfilt", "BOOTSEL"]),
        ("mpy", 5, [".mpy version 5", "BOOTSEL"]),
        ("free_blocks", 3, ["lacks", "myogauge collect"]),
    ],
)
def test_an_unsuitable_board_is_left_unchanged(install, pico, attribute, value, words):
    setattr(pico, attribute, value)
    outcome = install()
    assert outcome.status == 2
    assert all(word in outcome.err for word in words), outcome.err
    assert not list(pico.flash.iterdir())


def test_a_foreign_main_needs_force_and_is_kept(install, pico):
    theirs = {"main.py": b"blink()", "main.py.old1": b"older()"}
    put(pico, theirs)
    assert "--force" in install().err
    assert files_on(pico) == theirs
    assert "main.py.old2" in install("--force").err
    assert (
        files_on(pico).items() >= {"main.py.old1": b"older()", "main.py.old2": b"blink()"}.items()
    )


def test_an_interrupted_installation_starts_nothing_and_can_be_repeated(install, pico):
    put(pico, KEPT | {"main.py": bundle.main_py("pico2w-analog")})
    pico.writes_until_failure = 2
    outcome = install()
    assert (outcome.status, "install again" in outcome.err) == (2, True)
    assert "main.py" not in files_on(pico)
    pico.writes_until_failure = None
    assert install().status == 0
    assert files_on(pico).items() >= KEPT.items()


def test_a_config_from_notepad_arrives_as_plain_json(install, pico, tmp_path):
    put(pico, KEPT)
    (tmp_path / "mine.json").write_text('{"EMG": ["Bizeps ä"]}', "utf-16")
    assert install("--config", tmp_path / "mine.json").status == 0
    assert json.loads(files_on(pico)["board.json"].decode()) == {"emg": ["Bizeps ä"]}
    assert files_on(pico)["board.json.old1"] == KEPT["board.json"]


@pytest.mark.parametrize("text", [None, "{oops", "[1]", '{"gain": NaN}', "{}" + " " * 9000])
def test_a_bad_config_is_refused_before_the_board_is_touched(install, pico, tmp_path, text):
    if text:
        (tmp_path / "mine.json").write_text(text)
    outcome = install("--config", tmp_path / "mine.json")
    assert (outcome.status, "mine.json" in outcome.err, pico.heard) == (2, True, b"")


def test_a_failed_self_test_is_told_apart_from_a_failed_copy(install, pico):
    pico.problem = "No ADS1299 answers."
    outcome = install()
    assert outcome.status == 2
    assert "is installed" in outcome.err
    assert pico.problem in outcome.err


def test_a_board_without_micropython_is_named(install, pico, monkeypatch):
    monkeypatch.setattr(raw_repl, "ANSWER_WAIT_S", 0.1)
    pico.is_deaf = True
    outcome = install()
    assert (outcome.status, outcome.out) == (2, "")
    assert "MicroPython does not answer" in outcome.err
