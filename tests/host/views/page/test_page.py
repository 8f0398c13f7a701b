import http.client
import re
import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import myogauge
from myogauge import Channel, Recording, Settings, Update, Window, _synthetic
from myogauge._io.log import Log
from myogauge._session.station import Prompt, Station
from myogauge._views.page import serve
from myogauge._wearable.simulator import simulate
from myogauge_shared.summaries import RepetitionSummary
from tests.browser import chromium, opened, reachable_bytes, served, wait_for


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


class Cable:
    """A loopback relay to the simulator that can be pulled out."""

    def __init__(self, url):
        self.is_plugged = True
        self._target = (urlsplit(url).hostname, urlsplit(url).port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        while True:
            ends = [self._listener.accept()[0], socket.create_connection(self._target)]
            for pair in (ends, ends[::-1]):
                threading.Thread(target=self._relay, args=pair, daemon=True).start()

    def _relay(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(1 << 16)) and self.is_plugged:
                sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)


@pytest.mark.long
def test_a_demo_survives_a_reload_and_shows_the_logs_numbers(browser, tmp_path):
    out, note = tmp_path / "set.myolog", "<img src=x onerror=alert(1)>"
    demo = ("demo", "--speed", 4, "--out", out)
    with served(*demo) as address, opened(browser, address) as page:
        expect(page.locator("#left")).to_have_text(re.compile(r"\d"))
        page.fill("#note", note)
        page.press("#note", "Enter")
        expect(page.locator("#markers")).to_contain_text(note)
        page.reload()
        expect(page.locator("#markers")).to_contain_text(note)
        expect(page.locator("#results")).to_contain_text("10 repetitions")
        shown = [page.inner_text(f"#{name}") for name in ("count", "left", "fatigue", "lost")]
        pole_count = page.locator("#poles circle").count()
    log = Log(out)
    *_, last = (s for s in log.summaries() if getattr(s, "number", 10) == 10)
    assert isinstance(last, RepetitionSummary)
    level = log.sets()[-1].channels[0].level
    assert shown == ["10", f"{last.reps_left.value:.0f}", f"{level:.2f}", "0"]
    assert pole_count == 50
    assert [marker.text for marker in log.markers] == [note]


@pytest.mark.long
def test_a_glove_trial_shows_its_travel_and_one_gauge(browser, tmp_path):
    out = tmp_path / "glove.myolog"
    demo = ("demo", "--task", "glove", "--speed", "max", "--out", out)
    with served(*demo) as address, opened(browser, address) as page:
        expect(page.locator("#results")).to_contain_text("Saved in")
        expect(page.locator("#output-name")).to_have_text("Fingertip travel, mm")
        expect(page.locator("#output-chart canvas")).to_be_visible()
        expect(page.locator(".bar:visible")).to_have_count(1)
        expect(page.locator("#fsi")).to_have_text(f"{Log(out).readings()[-1].values['fsi']:.2f}")


@pytest.mark.long
def test_a_dropped_link_is_shown_and_mended_using_only_the_keyboard(browser, tmp_path):
    out = tmp_path / "set.myolog"
    with simulate(_synthetic.repetitions(60), Settings(), 3) as url:
        cable = Cable(url)
        with (
            served("record", "--serial", cable.url, "--out", out) as address,
            opened(browser, address) as page,
        ):
            expect(page.locator("#prompt-text")).to_have_text("Ready")
            page.keyboard.press("Enter")
            expect(page.locator("#count")).not_to_have_text("0")
            cable.is_plugged = False
            expect(page.locator("#problem")).to_contain_text("link to the wearable is lost")
            cable.is_plugged = True
            expect(page.locator("#link")).to_contain_text("connected")
            page.keyboard.press("Enter")
            expect(page.locator("#results")).to_contain_text("Saved in")
            count = int(page.inner_text("#count"))
    numbers = [s.number for s in Log(out).summaries() if isinstance(s, RepetitionSummary)]
    assert numbers == list(range(1, count + 1))


@pytest.mark.long
def test_a_whole_guided_calibration_with_a_step_repeated(browser, tmp_path):
    guide = ("guide", "short-ladder", "--sim", "--speed", 6, "--out", tmp_path)
    with served(*guide) as address, opened(browser, address) as page:
        wait_for(page, "prompt-text", "Ready")
        page.click("#action")
        expect(page.locator("#prompt-text")).to_have_text("Rest")
        page.get_by_label("Repeat step 1").click()
        wait_for(page, "action", "Stop")
        for title in ("Pull as hard", "Hold 20", "Hold 50", "Hold 80"):
            expect(page.locator("#prompt-detail")).to_contain_text(f"Next: {title}")
            page.click("#action")
            wait_for(page, "action", "Stop")
        expect(page.locator("#results")).to_contain_text("--profile")
    assert (tmp_path / "01-maximal-2.myolog").exists()
    assert myogauge.load_profile(tmp_path / "profile.json").mvc == pytest.approx(300, rel=0.05)


@pytest.mark.long
def test_half_an_hour_of_eight_channels_does_not_grow_the_page(browser):
    station, names = Station("Soak"), [f"muscle {k}" for k in range(8)]
    noise = np.random.default_rng(0).normal(0, 100, 5000)
    signals = Recording(tuple(Channel(name, "emg", "uV", 1000, noise) for name in names))
    station.live.begin(Settings("hold"), None, None)
    station.prompt(Prompt("recording"))
    with serve(station) as address, opened(browser, address) as page:
        heaps_bytes = []
        for minute in range(1, 31):
            times_s = 60 * minute - np.arange(120)[::-1] / 2
            windows = tuple(
                Window(t, 100 + t % 7, 80 - t % 5, 0.1, 0.1, None, True, ()) for t in times_s
            )
            station.live.take(
                Update(60 * minute, 0, (), dict.fromkeys(names, windows), (), signals=signals)
            )
            wait_for(page, "clock", f"{minute}:00")
            if minute in (15, 30):
                heaps_bytes.append(reachable_bytes(page))
    assert heaps_bytes[1] < 1.1 * heaps_bytes[0]


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/", {}, 200),
        ("/", {"Host": "example.test"}, 403),
        ("/news", {"Origin": "http://example.test"}, 403),
        ("/news", {"Origin": "null"}, 403),
        ("/../server.py", {}, 404),
    ],
)
def test_only_its_own_page_is_served(path, headers, status):
    with serve(Station("")) as address:
        assert urlsplit(address).hostname == "127.0.0.1"
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port)
        connection.request("GET", path, headers=headers)
        assert connection.getresponse().status == status
        connection.close()
