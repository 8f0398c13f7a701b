import re
from base64 import b64decode
from dataclasses import replace
from html import unescape
from xml.etree import ElementTree

import pytest

import myogauge
from myogauge._cli import main
from myogauge._synthetic import repetitions
from myogauge._synthetic.samples import sample

HOSTILE = "_$\\x{$<script>\x01肌"


@pytest.fixture
def page(tmp_path):
    def write(results, **more):
        myogauge.report(results, tmp_path / "page.html", **more)
        html = (tmp_path / "page.html").read_text(encoding="utf-8")
        assert not re.search(r'<script|<link|href=|url\(|src="(?!data:)', html)
        assert html.count("<img ") == html.count("<img alt=")
        return html

    return write


@pytest.fixture(scope="module")
def curls():
    settings = myogauge.Settings(model=myogauge.load_model("biceps-curl"))
    return myogauge.analyze(sample("set"), settings)


@pytest.mark.long
def test_a_set_has_its_figures_and_the_results_numbers(page, curls):
    html, (name,) = page(curls), curls.windows
    assert "<h1>10 repetitions" in html
    assert f": fatigue, level {curls.sets[0].level:.2f}." in html
    for rep in curls.reps:
        assert f"<td>{rep.channels[name].mean_pole_magnitude:.3f}</td>" in html
    for title in ("Pole paths", "Forecast against outcome", "EA, MF and fatigue"):
        assert f'alt="{title}' in html


def test_names_and_notes_stay_text_in_a_glove_trial(page):
    trial = sample("off1")
    named = [replace(c, name=HOSTILE) if c is trial.emg[0] else c for c in trial.channels]
    result = myogauge.fsi(replace(trial, channels=tuple(named)), "force")
    html = page({HOSTILE: result}, note=HOSTILE)
    assert f'"note">{HOSTILE}<' in unescape(html)
    assert f"{60 * result.trend.slope:+.2f} a minute" in html
    *_, muscles = (b64decode(svg) for svg in re.findall(r'base64,([^"]+)', html))
    assert HOSTILE.replace("\x01", " ") in ElementTree.fromstring(muscles).itertext()


@pytest.mark.long
def test_days_show_the_change_even_to_a_recording_with_nothing_in_it(page, curls):
    empty = replace(curls, reps=(), sets=(), windows=dict.fromkeys(curls.windows, ()))
    html = page({"Monday": curls, "Friday": empty})
    assert "Repetitions went from 10 to 0." in html
    assert "No set or hold was found" in html


@pytest.mark.long
def test_a_calibrated_hold_has_its_curves_and_band(page):
    trials = ([myogauge.Trial(sample(name))] for name in ("ladder", "max", "spent"))
    settings = myogauge.Settings("hold", profile=myogauge.calibrate("anna", *trials))
    html = page(myogauge.analyze(sample("hold"), settings))
    for title in ("Zero-fatigue curves", "Fatigue against the endurance band", "Forecast against"):
        assert f'alt="{title}' in html


@pytest.mark.long
def test_a_trunk_task_has_its_figures_and_peak(page):
    task, maxima = sample("task1"), [sample(f"mve{k}") for k in range(1, 7)]
    model = myogauge.calibrate_trunk([myogauge.TrunkTrial(task)], maxima, delay_s=0.0)
    load = myogauge.predict_trunk(model, task)
    html = page((model, load))
    assert f"peaked at {load.to_dict()['peak_compression_n']:.0f} N" in html
    assert "checked only in simulation" in html
    assert "Undecided" not in html
    flat = [replace(c, source=0 * c.samples) if "ES" in c.name else c for c in task.channels]
    load = myogauge.predict_trunk(model, replace(task, channels=tuple(flat)))
    html = page((model, load), overwrite=True)
    assert re.search("ESLR</t.>.*no signal.*0.0-9.0 s", html, re.S)
    assert "Undecided" in html
    for title in ("Disc load", "Measured against predicted", "Stresses against"):
        assert f'alt="{title}' in html


@pytest.mark.long
def test_the_command_reports_a_real_set_and_keeps_an_existing_page(data_dir, tmp_path):
    out = tmp_path / "page.html"
    command = ["report", str(data_dir / "curls" / "A321_10_1.csv"), "--out", str(out)]
    assert main(command) == 0
    assert main([*command, "--note", "second"]) == 2
    assert 'alt="Pole paths' in out.read_text(encoding="utf-8")
    assert 'class="note"' not in out.read_text(encoding="utf-8")


def test_a_clinician_reads_the_signal_and_slopes_before_the_methods(page, curls):
    html = page(curls)
    titles = ("The signal and its rep", "Amplitude and median frequency", ">Methods<", "Pole paths")
    places = [html.index(title) for title in titles]
    assert places == sorted(places)
    assert "pole" not in re.sub(r'base64,[^"]+', "", html[: places[2]]).lower()
    assert "outlines" not in curls.to_dict()
    # The outline is the signal's own, and a result without one shows its amplitude instead.
    drawn = [replace(curls, **more).plot("signal").axes[0] for more in ({}, {"outlines": {}})]
    assert [axes.get_ylabel() for axes in drawn] == ["EMG (µV)", "EA (µV)"]
    peak = abs(sample("set").emg[0].samples).max()
    (outline,) = curls.outlines.values()
    assert max(outline.high.max(), -outline.low.min()) == pytest.approx(peak, rel=0.15)


@pytest.mark.long
def test_left_stands_against_right_in_files_and_in_channels(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, count in (("a.bdf", 5), ("b.bdf", 4)):
        myogauge.export(repetitions(count), name, "bdf")
    assert (
        main(
            [
                "report",
                "a.bdf",
                "b.bdf",
                "--sides",
                "right,left",
                "--reference",
                "a.bdf",
                "--out",
                "p.html",
            ]
        )
        == 0
    )
    html = unescape((tmp_path / "p.html").read_text(encoding="utf-8"))
    assert "<td>Repetitions</td><td>4</td><td>5</td><td>-1</td>" in html
    assert "The left's count is 80 % of the right's." in html
    assert "EA (% of reference)" in html
    assert "Change between recordings" not in html
    assert main(["report", "a.bdf", "b.bdf", "--sides", "left", "--out", "q.html"]) == 2

    (one,) = repetitions(4).emg
    both = (replace(one, name="biceps R"), replace(one, name="biceps L", source=one.samples / 2))
    myogauge.export(myogauge.Recording(both), "both.bdf", "bdf")
    assert main(["analyze", "both.bdf"]) == 0
    left, right = re.search(r"Mean EA +(\d+) µV +(\d+) µV", capsys.readouterr().out).groups()
    assert int(left) == pytest.approx(int(right) / 2, abs=1)
