"""Whatever one value of a stored file is changed to, the file works or is refused in a sentence."""

import json
import math
import random
import sqlite3
import tomllib
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import myogauge
from myogauge import MyogaugeError, Settings, _synthetic
from myogauge._methods.forecasting import files, trust
from myogauge._methods.trunk import sentences
from myogauge._session.guide.guide import Guide
from myogauge._session.guide.protocol import bundled, load_protocol
from myogauge._synthetic import trunk
from myogauge._synthetic.dynamometer import pulls
from myogauge._synthetic.glove import glove
from myogauge._wearable.device.keys import KeyStore
from myogauge._wearable.installer.install import _read_config
from myogauge._wearable.stored_sets.contents import read_set
from myogauge._wearable.stored_sets.flash import Listing
from myogauge_boards.pico2w.wiring import Wiring
from myogauge_shared.protocol import stored
from tests.damage import NO_NUMBERS, WRONG_VALUES, places_in, with_value

HERE = Path(__file__).parent
CHANGES = 80
USES = 4  # Of the changed files that still open.


@cache
def signal(name):
    if name == "trunk":
        return trunk.exertions(list(trunk.DIRECTIONS))
    if name == "hold":
        emg, force = pulls([(0.0, 1.0), (0.5, 8.0), (0.0, 1.0)]).channels
        return myogauge.Recording((replace(emg, name="biceps"), force))
    return _synthetic.repetitions(4) if name == "reps" else glove("isometric").crop(0, 20)


class Json:
    name = "file.json"

    def __init__(self, sample=None):
        self.sample = sample

    def document(self, folder):
        return json.loads((HERE / self.sample).read_text())

    def write(self, document, path):
        path.write_text(json.dumps(document))

    def use(self, opened):
        pass


class Model(Json):
    open = staticmethod(myogauge.load_model)

    def use(self, model):
        analysis = myogauge.analyze(signal(model.TASK), Settings(model=model))
        return json.dumps(analysis.to_dict(), allow_nan=False), trust.of_fit(model.about)


class Profile(Json):
    open = staticmethod(myogauge.load_profile)

    def use(self, profile):
        analysis = myogauge.analyze(signal("hold"), Settings(profile=profile))
        return json.dumps(analysis.to_dict(), allow_nan=False), profile.to_dict()


class Fresh(Json):
    open = staticmethod(myogauge.load_fresh_model)

    def use(self, fresh):
        json.dumps(myogauge.fsi(signal("grip"), "force", fresh=fresh).to_dict(), allow_nan=False)


class Trunk(Json):
    open = staticmethod(myogauge.load_trunk_model)

    def document(self, folder):
        maximal = [trunk.maximal_exertion(direction) for direction in trunk.DIRECTIONS]
        geometry = myogauge.load_geometry()[:3]
        model = myogauge.calibrate_trunk(signal("trunk"), maximal, delay_s=0, geometry=geometry)
        myogauge.save(model, folder / "sample.json")
        return json.loads((folder / "sample.json").read_text())

    def use(self, model):
        json.dumps(myogauge.predict_trunk(model, signal("trunk")).to_dict(), allow_nan=False)
        return model.to_frame(), "cv" in model.about and sentences.of_calibration(model)


class Keys(Json):
    name = "keys/MYO-1A2B.json"

    def document(self, folder):
        (folder / "keys").mkdir()
        return self.sample

    def open(self, path):
        return KeyStore(path.parent.parent).keys_of(path.stem)


class Board(Json):
    open = staticmethod(_read_config)

    def document(self, folder):
        force = {"pin": "HX711", "full_scale": 200, "mv_per_v": 2, "zero": 0, "unit": "N"}
        return {"version": 1, "emg": ["Biceps"], "emg_gain": 200, "force": force, "battery": "GP28"}

    def use(self, text):
        """The firmware takes whatever the host lets through, but for a pin that it lacks."""
        fields = json.loads(text)
        fields |= {"battery": "GP28"} if "battery" in fields else {}
        fields.get("force", {})["pin"] = "HX711"
        Wiring(fields)


class Progress(Json):
    name = "progress.json"

    def document(self, folder):
        fields = {"protocol": "Maximal strength", "simulated": True, "logs": {"1": "01.myolog"}}
        return {"format": "myogauge progress", "version": 1, **fields}

    def open(self, path):
        return Guide(load_protocol("mvc"), path.parent, None, Settings())


class Protocol(Json):
    name = "own.toml"

    def document(self, folder):
        return tomllib.loads(bundled()[self.sample].read_text())

    def write(self, document, path):
        path.write_text("\n".join(f"{key} = {toml(value)}" for key, value in document.items()))

    def open(self, path):
        return load_protocol(str(path))

    def use(self, protocol):
        return [(step.title, step.cue_at(7.0)) for step in protocol.steps]


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value)


class StoredSet(Json):
    def document(self, folder):
        content = bytes.fromhex((HERE / self.sample).read_text())
        first = stored.entry_at(content, stored.HEAD_BYTES)
        self.rest = content[stored.HEAD_BYTES + len(stored.encode_entry(first)) :]
        description = json.loads(first)
        return description | {"identity": json.loads(description["identity"])}

    def write(self, document, path):
        fields = document | {"identity": json.dumps(document.get("identity"))}
        first = stored.encode_entry(json.dumps(fields).encode())
        path.write_bytes(stored.encode_head(stored.SET_SIGNATURE) + first + self.rest)

    def open(self, path):
        found, is_damaged = read_set(Listing(1, path.stat().st_size, True), path.read_bytes())
        if is_damaged:
            raise MyogaugeError("It is damaged.")
        return found


class Log(Json):
    """As a document: the first row of each table, with its JSON unpacked."""

    name = "set.myolog"
    json_columns = ("versions", "settings", "wearable_warnings", "fields", "poles")

    def document(self, folder):
        self.database = sqlite3.connect(":memory:")
        self.database.executescript((HERE / self.sample).read_text())
        self.database.row_factory = sqlite3.Row
        tables = ("recording", "inputs", "markers", "readings", "windows", "repetitions")
        rows = {t: dict(self.database.execute(f"SELECT * FROM {t}").fetchone()) for t in tables}
        for row in rows.values():
            row.pop("channel", None)
            row |= {key: json.loads(row[key]) for key in self.json_columns if key in row}
        model = json.loads((files.BUNDLED / "biceps-curl.json").read_text())
        rows["recording"]["settings"] = {"model": model["parameters"], "about": {"model": {}}}
        return rows

    def write(self, document, path):
        path.unlink(missing_ok=True)
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("PRAGMA synchronous = OFF")
            self.database.backup(database)
            for table in ("recording", "inputs", "markers", "readings", "windows", "repetitions"):
                if not isinstance(row := document.get(table), dict) or "a" in row:
                    database.execute(f"DELETE FROM {table}")
                    continue
                first = {"inputs": "channel = 0", "windows": "centre_index = 512"}.get(table, "1")
                for key, value in reversed(row.items()):
                    is_plain = isinstance(value, float | str | None) and value is not math.nan
                    cell = value if is_plain and key not in self.json_columns else json.dumps(value)
                    update = f"UPDATE OR IGNORE {table} SET {key} = ? WHERE {first}"
                    database.execute(update, [cell])

    def open(self, path):
        return myogauge.analyze(path)

    def use(self, analysis):
        json.dumps(analysis.to_dict(), allow_nan=False)


FORMATS = {
    "reps model": Model(files.BUNDLED / "biceps-curl.json"),
    "hold model": Model(files.BUNDLED / "biceps-hold.json"),
    "poles model": Model("methods/forecasting/model_v1.json"),
    "profile": Profile("methods/forecasting/profile_v1.json"),
    "fresh model 1": Fresh("methods/fsi/fresh_v1.json"),
    "fresh model 2": Fresh("methods/fsi/fresh_v2.json"),
    "trunk model": Trunk(),
    "key 1": Keys({"version": 1, "keys": ["ab" * 32]}),
    "key 2": Keys({"version": 2, "keys": [{"secret": "ab" * 32, "link_version": 2}]}),
    "board": Board(),
    "progress": Progress(),
    "protocol": Protocol("grip"),
    "stored set": StoredSet("wearable/stored_sets/set_v1.hex"),
    "log": Log("io/log/version_1.sql"),
}


@pytest.mark.parametrize("kind", FORMATS.values(), ids=FORMATS)
@pytest.mark.long
def test_a_changed_file_works_or_is_refused(kind, tmp_path):
    document, path = kind.document(tmp_path), tmp_path / kind.name
    kind.write(document, path)
    kind.use(kind.open(path))
    changes = [(place, value) for place, _ in places_in(document) for value in WRONG_VALUES]
    random.Random(0).shuffle(changes)
    opened, refusals = [], []
    for place, value in changes[:CHANGES]:
        print(place, value)  # The last one is shown with a failure.
        kind.write(with_value(document, place, value), path)
        try:
            opened.append(kind.open(path))
        except MyogaugeError as error:
            refusals.append(str(error))
    assert refusals
    assert not [each for each in refusals if "\n" in each or "pydantic" in each or len(each) > 500]
    for each in opened[:USES]:
        with suppress(MyogaugeError):  # A model for another band, say.
            kind.use(each)


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("reps model", ("parameters", "scales", 0)),
        ("hold model", ("parameters", "spread")),
        ("hold model", ("about", "extrapolation", "parameters", "final_drift")),
        ("profile", ("parameters", "mvc")),
        ("fresh model 1", ("together", "scales", 1)),
        ("fresh model 2", ("alone", 0, "cycle_frames")),
        ("trunk model", ("maximal_levels", 0)),
        ("board", ("force", "full_scale")),
        ("progress", ("version",)),
        ("protocol", ("parts", 0, "steps", 0, "seconds")),
        ("log", ("inputs", "scale")),
        ("log", ("recording", "settings", "model", "scales", 2)),
    ],
)
def test_a_scale_that_is_zero_or_no_number_is_named(name, place, tmp_path):
    kind = FORMATS[name]
    document, path = kind.document(tmp_path), tmp_path / kind.name
    for value in (0, *NO_NUMBERS):
        kind.write(with_value(document, place, value), path)
        key = [each for each in place if isinstance(each, str)][-1]
        with pytest.raises(MyogaugeError, match=rf"\(.*{key}"):
            kind.open(path)


def test_a_log_that_counts_days_of_samples_that_it_lacks_is_refused(tmp_path):
    kind, path = FORMATS["log"], tmp_path / "set.myolog"
    kind.write(with_value(kind.document(tmp_path), ("recording", "sample_count"), 4e9), path)
    with pytest.raises(MyogaugeError, match="counts 4,000,000,000 samples, and holds 5"):
        myogauge.read(path)


def test_a_note_that_was_added_to_a_model_does_no_harm(tmp_path):
    kind, path = FORMATS["poles model"], tmp_path / "own.json"
    kind.write(kind.document(tmp_path) | {"note": "x", "about": {"z": 1, "scope": "y"}}, path)
    assert list(kind.open(path).about.items()) == [("z", 1), ("scope", "y")]
