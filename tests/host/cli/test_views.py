import json
import math
from dataclasses import replace

import numpy as np
from rich.console import Console

from myogauge import (
    Channel,
    Marker,
    Recording,
    SetChannel,
    SetResult,
    Settings,
    Update,
    Window,
    _synthetic,
    analyze,
)
from myogauge._cli import output, summary
from myogauge._cli.keyboard import Note
from myogauge._cli.live import View


def summary_of(capsys, recording, task="reps"):
    summary.show(analyze(recording, Settings(task)), as_json=False)
    return " ".join(capsys.readouterr().out.split())


def test_a_set_is_summarised_with_its_baseline(capsys):
    text = summary_of(capsys, _synthetic.repetitions(6))
    assert text.startswith("6 repetitions: fatigue, level")
    assert "EA up, MF down" in text
    assert "Not calibrated" in text


def test_a_hold_is_summarised_and_a_flag_gets_its_remedy(capsys):
    (muscle,) = _synthetic.hold(12).emg
    dead = Channel("dead", "emg", "uV", 1000, np.zeros(len(muscle)))
    text = summary_of(capsys, Recording((dead, muscle)), "hold")
    assert text.startswith("A hold of 1")
    assert "A hold from 2 to 1" in text
    assert "dead: 100 % Check that the sensor has power" in text


def test_rest_is_summarised_without_a_verdict(capsys):
    text = summary_of(capsys, _synthetic.hold(2, effort=0))
    assert text.startswith("No set or hold was found")
    assert "level" not in text


def test_names_and_notes_stay_text(capsys):
    recording = _synthetic.repetitions(4)
    channel = replace(recording.emg[0], name="[/red]\x1b[2J")
    text = summary_of(capsys, Recording((channel,), markers=(Marker(1, "[b]:smile:\x07"),)))
    assert "[/red] [2J" in text
    assert text.count("[b]:smile:") == 1
    assert not {"\x1b", "\x07"} & set(text)


def test_json_has_null_for_what_is_not_a_number(capsys):
    output.show_json({"values": (1.0, math.nan, {"peak": math.inf})})
    assert json.loads(capsys.readouterr().out) == {"values": [1.0, None, {"peak": None}]}


def test_sixteen_channels_fit_a_small_terminal():
    tiring = Window(64.5, 1234.0, 61.0, 0.12, 0.25, "fatigue", True, ())
    loose = Window(64.5, 3.0, 50.0, None, None, None, False, ("lead_off",))
    windows = {f"extensor carpi radialis {k}": (tiring,) for k in range(15)} | {"last": (loose,)}
    readings = dict.fromkeys(windows, SetChannel("fatigue", 0.9, 0.25)) | {"last": SetChannel()}
    hold = SetResult(1, "hold", 4.0, 64.0, 0, "fatigue", 0.9, 0.25, next(iter(windows)), readings)
    view = View("Recording", Settings(), None)
    view.take(Update(65.0, 1200, (), windows, (Marker(61, "heavy"),), latest_set=hold))
    console = Console(width=80)
    with console.capture() as capture:
        console.print(view)
    lines = [" ".join(line.split()) for line in capture.get().splitlines()]
    assert len(lines) <= 24
    assert "1:05 Held: 60 s Lost samples: 1,200" in lines
    assert sum(line.endswith("fatigue 0.90 25 % 1234 61 good") for line in lines) == 15
    assert "last undecided - - 3 50 electrode off" in lines


def test_typing_makes_a_marker_at_each_enter():
    keys, marks = iter(["heavx\x7f", "y\x1b[A\n\n", "unfinished"]), []
    note = Note(keys.__next__, marks.append)
    for _ in range(3):
        note.poll()
    assert (marks, note.text) == (["heavy", "marker"], "unfinished")
