"""Who may reach the app, and what it does with the names and files that it is sent."""

import http.client
import json
import os
import re
import socket
import threading
import webbrowser
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import pytest

import myogauge
from myogauge import _synthetic
from myogauge._cli import browser_app
from myogauge._views.app import files, server

ODD_NAME = "../../<b>=1+1</b>\\'\"; DROP TABLE entries"
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


class Client:
    def __init__(self, address):
        self.port, self.token = urlsplit(address).port, address.partition("token=")[2]

    def send(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=180)
        connection.request(method, path, body, headers or {})
        with connection.getresponse() as answer:
            answer.text = "" if answer.status == 101 else answer.read().decode(errors="replace")
        connection.close()
        return answer

    def api(self, method, path, form=None, body=None, headers=None):
        query = f"?form={quote(json.dumps(form))}" if form else ""
        return self.send(method, f"/{self.token}/api/{path}{query}", body, headers)

    def json(self, *request):
        answer = self.api(*request)
        assert answer.status == 200, answer.text
        return json.loads(answer.text)

    def upload(self, person_id, name, body, headers=None):
        form = {"name": name, "labels": {"exercise": ODD_NAME}}
        return self.api("POST", f"people/{person_id}/files", form, body, headers)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    library, hosted, seen = (
        myogauge.Library(tmp_path_factory.mktemp("app") / "a"),
        server.hosted,
        [],
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(server, "hosted", lambda app, *rest: seen.append(app) or hosted(app, *rest))
        create = socket.create_server
        patch.setattr(socket, "create_server", lambda at: seen.append(at) or create(at))
        quitting = threading.Event()
        with server.serve_app(library, quitting) as address:
            patch.undo()
            (routes,) = (each.get_info()["app"].router for each in seen[0].router.resources())
            yield SimpleNamespace(
                library=library,
                client=Client(address),
                quitting=quitting,
                host=seen[1][0],
                routes=[(each.method, each.resource.canonical) for each in routes.routes()],
            )


@pytest.fixture(scope="module")
def curls(tmp_path_factory):
    path = tmp_path_factory.mktemp("curls") / "curls.bdf"
    myogauge.export(_synthetic.repetitions(4), path, "bdf")
    return path.read_bytes()


def test_every_route_needs_the_token(app):
    client, person = app.client, app.library.add_person("P01")
    assert len(app.routes) > 20
    for method, pattern in app.routes:
        path = re.sub(r"\{\w+}", "1", pattern.replace("{person}", person.id))
        for wrong in ("", "/", f"/{client.token[:-1]}", f"/{client.token}x"):
            answer = client.send(method, path.replace(f"/{client.token}", wrong))
            assert answer.status == 403, (method, pattern, wrong)
            assert client.token not in answer.text
    assert app.library.person(person.id)
    assert not app.quitting.is_set()


def test_the_printed_address_and_the_websocket_need_it_too(app):
    client = app.client
    assert (
        client.send("GET", f"/?token={client.token}").getheader("Location") == f"/{client.token}/"
    )
    assert client.send("GET", f"/{client.token}/news", headers=WEBSOCKET).status == 101
    for path in ("/", "/?token=", "/?token=%C3%A5", "/news", "/wrong/news"):
        assert client.send("GET", path, headers=WEBSOCKET).status == 403


@pytest.mark.parametrize("header", [{"Host": "example.test"}, {"Origin": "http://example.test"}])
def test_it_listens_on_loopback_and_only_to_its_own_page(app, header):
    assert app.host == "127.0.0.1"
    assert app.client.api("GET", "people", headers=header).status == 403


@pytest.mark.skipif(os.name != "posix", reason="Windows has a private folder for each user")
def test_other_users_can_read_neither_the_token_nor_the_library(tmp_path, monkeypatch, capsys):
    opened = {}

    def browser(argument):
        link = Path(url2pathname(urlsplit(argument).path))
        client = Client(re.search(r'url=([^"]+)', link.read_text())[1])
        opened.update(argument=argument, link=link, mode=link.parent.stat().st_mode, client=client)
        client.json("POST", "quit")

    monkeypatch.setattr(webbrowser, "open", browser)
    browser_app.app(tmp_path / "library")
    assert opened["client"].token in capsys.readouterr().out
    assert opened["client"].token not in opened["argument"]
    assert opened["mode"] & 0o077 == (tmp_path / "library").stat().st_mode & 0o077 == 0
    assert not opened["link"].exists()


def test_an_upload_may_reach_the_limit_but_not_pass_it(app, curls, monkeypatch):
    person = app.library.add_person("P02")
    monkeypatch.setattr(files, "MAX_UPLOAD_BYTES", len(curls) - 1)
    announced = app.client.upload(person.id, "a.bdf", None, {"Content-Length": str(len(curls))})
    unannounced = app.client.upload(person.id, "a.bdf", iter([curls]))
    assert (announced.status, unannounced.status) == (413, 413)
    assert "Export a shorter part" in announced.text
    assert app.library.sessions(person.id) == []
    monkeypatch.setattr(files, "MAX_UPLOAD_BYTES", len(curls))
    assert app.client.upload(person.id, "a.bdf", curls).status == 200


def test_names_stay_text_and_never_become_paths(app, curls):
    client = app.client
    person_id = client.json("POST", "people", {"name": ODD_NAME})["id"]
    session_id = json.loads(client.upload(person_id, f"{ODD_NAME}.bdf", curls).text)["id"]
    history = client.json("GET", f"people/{person_id}")
    (session,) = history["sessions"]
    assert history["person"]["name"] == session["exercise"] == ODD_NAME
    assert session["source"] == f"{ODD_NAME}.bdf"
    for path in app.library.folder.parent.rglob("*"):
        assert re.fullmatch(r"[0-9a-z]+(\.[a-z]+)?", path.name)
    url = client.json("POST", "report", {"sessions": [session_id], "note": ODD_NAME})["url"]
    report = client.send("GET", f"/{client.token}/{url}")
    assert "<b>" not in report.text
    assert "&lt;b&gt;=1+1" in report.text
    assert not re.search("%2F|%5C|/", report.getheader("Content-Disposition"))
    url = client.json("POST", f"people/{person_id}/report", {"note": ""})["url"]
    assert "<h1>../../&lt;b&gt;=1+1" in client.send("GET", f"/{client.token}/{url}").text


def test_a_saved_calibration_is_taken_only_for_what_it_is(app, tmp_path):
    person = app.library.add_person("P04")
    myogauge.save(myogauge.load_model("biceps-hold"), tmp_path / "model.json")
    for kind, status in (("trunk", 400), ("model", 200)):
        form = {"name": "model.json", "kind": kind, "exercise": "plank"}
        body = (tmp_path / "model.json").read_bytes()
        answer = app.client.api("POST", f"people/{person.id}/calibrations", form, body)
        assert answer.status == status
    assert app.library.settings(person.id, "plank", "hold").model.name == "biceps-hold"


def test_a_file_that_is_no_recording_is_refused_by_its_own_name(app):
    person = app.library.add_person("P03")
    answer = app.client.upload(person.id, "letter.csv", b"Dear colleague")
    assert answer.status == 400
    assert "letter.csv" in answer.text
    assert "myogauge-" not in answer.text
    assert app.library.sessions(person.id) == []


@pytest.mark.parametrize(
    ("method", "path", "form"),
    [
        ("GET", "people/nobody", None),
        ("DELETE", "people/%25", None),
        ("GET", "sessions/..%2F..%2Flibrary.json", None),
        ("POST", "people", {"name": " "}),
        ("POST", "people", {"name": "x" * 201}),
        ("POST", "people", ["P04"]),
        ("POST", "report", {"sessions": []}),
    ],
)
def test_a_request_that_makes_no_sense_changes_nothing(app, method, path, form):
    before = app.library.people()
    assert app.client.api(method, path, form).status == 400
    assert app.library.people() == before
