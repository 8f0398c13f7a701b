"""A physiotherapist's session, in real Chromium."""

import csv
import re
import zipfile

import pytest
from playwright.sync_api import expect

import myogauge
from tests.browser import chromium, opened, running

NAME = "Åsa <b>../../O'Neil</b>"
CURLS = "A321_15_3"
# Notes each tone as it is set to play, and each time that the screen changes for the cue.
LISTEN = """() => {
    Object.assign(window, { tones: [], cues: 0 });
    const { start } = OscillatorNode.prototype;
    OscillatorNode.prototype.start = function (at_s) {
        tones.push(this.frequency.value);
        start.call(this, at_s);
    };
    new MutationObserver(() => (cues += document.body.className === "cued"))
        .observe(document.body, { attributeFilter: ["class"] });
}"""
CUE_HZ = 1175
DROP = """(chooser) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(chooser.files[0]);
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def press(page, name):
    page.locator(f":is(button, a):visible:text-is('{name}')").last.click()


def simulate(page, what, **fields):
    press(page, "Record")
    page.get_by_label("Simulator").check()
    page.select_option("[name=speed]", "30")
    page.select_option("[name=what]", what)
    for name, value in fields.items():
        page.fill(f"[name={name}]", value)


def start(page):
    expect(page.locator("#prompt-text")).to_have_text("Ready")
    page.keyboard.press("Enter")


def finish(page):
    expect(page.locator("#prompt-text")).to_have_text("Finished")
    results = page.inner_text("#results")
    page.keyboard.press("Enter")
    expect(page.locator("#view h1")).to_have_text(NAME)
    return results


def drop(page, file):
    chooser = page.evaluate_handle("Object.assign(document.createElement('input'), {type: 'file'})")
    chooser.as_element().set_input_files(file)
    chooser.evaluate(DROP)


def reported(page):
    press(page, "Report")
    finding = page.frame_locator("iframe").locator("h1").inner_text()
    page.go_back()
    return finding


def add_a_person(page):
    expect(page.get_by_text("Add a person to begin")).to_be_visible()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.type(NAME + "\n")
    expect(page.locator("#view h1")).to_have_text(NAME)


def record_two_prescribed_sets(page):
    page.evaluate(LISTEN)
    simulate(page, "reps", exercise="curl", load="4", sets="2", rest_s="30", reps="5")
    press(page, "Continue")
    start(page)
    expect(page.locator("#results")).to_contain_text(re.compile("Electrodes of .* Good"))
    start(page)
    assert finish(page).count("The cue came at 5 repetitions") == 2
    assert page.evaluate("cues") == page.evaluate("tones").count(CUE_HZ) == 2
    expect(page.locator("tr", has_text="5 repetitions")).to_have_count(2)


def drop_a_file_and_correct_its_count(page, file, count):
    drop(page, file)
    expect(page.get_by_role("button", name="Add and analyse")).to_be_visible()
    expect(page.locator("[name=load]")).to_have_value("4")  # As last time, for the same exercise.
    page.fill("[name=exercise]", "dumbbell curl")
    expect(page.locator("[name=load]")).to_be_empty()
    press(page, "Add and analyse")
    expect(page.locator(".lane button")).to_have_count(count)
    assert f"{count} repetitions" in reported(page)
    page.get_by_label("Repetition 2 of set 1").click()
    press(page, "Remove repetition 2")
    expect(page.locator(".finding")).to_contain_text(f"{count - 1} repetitions")
    assert f"{count - 1} repetitions" in reported(page)
    press(page, "Note failure")
    expect(page.get_by_text("✓ Reached")).to_be_visible()
    page.get_by_label("Undo: Noted").click()
    expect(page.locator(".corrections li")).to_have_count(1)
    page.get_by_role("link", name=NAME).click()


def calibrate_and_use_the_profile(page):
    simulate(page, "protocol-short-ladder", exercise="pull")
    page.get_by_label("Check the electrodes first").uncheck()
    press(page, "Continue")
    start(page)
    for title in ("Pull as hard", "Hold 20", "Hold 50", "Hold 80"):
        expect(page.locator("#prompt-detail")).to_contain_text(f"Next: {title}")
        page.keyboard.press("Enter")  # No need to sit out the rests.
        expect(page.locator("#prompt-text")).not_to_have_text("Rest")
    assert "The MVC is" in finish(page)
    simulate(page, "hold", exercise="pull", sets="1", duration_s="10")
    page.get_by_label("Check the electrodes first").uncheck()
    press(page, "Continue")
    start(page)
    assert f"judged by the profile of {NAME}" in finish(page)


def find_it_all_and_then_export_and_delete_it(page, count, archive):
    page.get_by_role("link", name=NAME).click()
    for work, times in (("5 repetitions", 2), (f"{count - 1} repetitions, corrected", 1)):
        expect(page.get_by_role("cell", name=work)).to_have_count(times)
    expect(page.get_by_text("Profile for holds")).to_be_visible()
    page.locator("tr", has_text="Held").get_by_role("link").click()
    expect(page.get_by_text(f"Calibrated: fatigue is relative to '{NAME}'")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    page.go_back()
    with page.expect_download() as download:
        press(page, "Export")
    download.value.save_as(archive)
    press(page, "Delete")
    press(page, "Cancel")
    page.reload()
    expect(page.locator("#view h1")).to_have_text(NAME)
    press(page, "Delete")
    press(page, "Delete for good")
    expect(page.get_by_text("Add a person to begin")).to_be_visible()


@pytest.mark.long
def test_a_whole_session_from_an_empty_library_and_after_a_restart(tmp_path, data_dir):
    with (data_dir / "curls" / "reps.csv").open() as labels:
        count = sum(row[0].removesuffix(".csv") == CURLS for row in csv.reader(labels))
    app = ("app", "--library", tmp_path / "library", "--no-browser")
    with chromium() as browser:
        with running(*app) as address, opened(browser, address) as page:
            add_a_person(page)
            record_two_prescribed_sets(page)
            drop_a_file_and_correct_its_count(page, data_dir / "curls" / f"{CURLS}.csv", count)
            calibrate_and_use_the_profile(page)
        phone = {"viewport": {"width": 360, "height": 720}}
        with running(*app) as address, opened(browser, address, **phone) as page:
            find_it_all_and_then_export_and_delete_it(page, count, tmp_path / "export.zip")
    assert myogauge.Library(tmp_path / "library").people() == []
    zipfile.ZipFile(tmp_path / "export.zip").extractall(tmp_path / "export")
    (person,) = myogauge.Library(tmp_path / "export").people()
    # Two sets, a file, five steps of the ladder, and a hold.
    assert (person.name, person.sessions) == (NAME, 9)
