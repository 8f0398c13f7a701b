import pytest

from myogauge import InputError, load_geometry
from myogauge._methods.trunk.geometry import BUNDLED
from myogauge._session.offline.labels import labels_of

PLAIN = "file,person,reps_at_failure\na.csv,Zoë,24\nb.csv,Ben,\n"


def labels(tmp_path, text, encoding="utf-8"):
    (tmp_path / "labels.csv").write_bytes(text.encode(encoding))
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    return list(labels_of(files, tmp_path / "labels.csv").values())


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN.replace("file,person,reps_at_failure", " File ,PERSON, Reps  At Failure"), "utf-8"),
        (PLAIN.replace("reps_at_failure", "RepsAtFailure").replace("24", "24.0"), "utf-8-sig"),
        (PLAIN.replace(",", ";").replace("24", "24,0").replace("\n", ";\r\n"), "cp1252"),
        ("Each file and person\n\n" + PLAIN.replace(",", "\t"), "utf-16"),
        (PLAIN.replace("failure", "failure\n,,-").replace("Zoë,24", "Zoe\u0308,２４"), "utf-8"),
        (PLAIN.replace("failure", "failure,#notes").replace("24", '24,"sore,\nslow"'), "utf-8"),
    ],
)
def test_labels_as_people_type_and_save_them(tmp_path, text, encoding):
    assert labels(tmp_path, text, encoding) == [("Zoë", 24), ("Ben", None)]


def test_a_person_is_the_same_in_any_case(tmp_path):
    assert labels(tmp_path, PLAIN.replace("Ben", "ZOË")) == [("Zoë", 24), ("Zoë", None)]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("reps_at_failure", "Reps At Falure", "'Reps At Falure'. Call it 'reps_at_failure'"),
        (",reps_at_failure", "", "row 2: '24' is under no name"),
        ("person", "file", "'file' twice"),
        ("person", "#", "lacks the column 'person'"),
        ("24", "24.5", "'24.5' as reps_at_failure"),
        ("24", "nan", "'nan' as reps_at_failure"),
        ("b.csv", "", "row 3: 'file' is empty"),
        ("b.csv", "a.csv", "two rows for a.csv"),
    ],
)
def test_nothing_in_the_labels_is_passed_over(tmp_path, old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        labels(tmp_path, PLAIN.replace(old, new))


def test_a_geometry_may_have_units_in_its_header_and_names_a_bad_cell(tmp_path):
    path, text = tmp_path / "own.csv", BUNDLED.read_text()
    path.write_text(text.replace("pcsa_cm2,rx_m", "PCSA (cm²),Rx [m]"), encoding="utf-8")
    assert load_geometry(path) == load_geometry()
    path.write_text(text.replace("6.6", "six", 1))
    with pytest.raises(InputError, match="RAR: pcsa_cm2 is 'six'"):
        load_geometry(path)
