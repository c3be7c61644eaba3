import csv
import json

import jams
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mirost
from mirost import Notes
from mirost.notes.beats import Beats
from mirost.notes.key import Key

PARTS = Notes([(0, 1, 36), (0.5, 1, 60), (1, 2, 64)]).replace(part=["bass", "lead voice", "bass"])
HEARD = PARTS.replace(
    bend=[None, [(0, 0.5), (0.25, -1)], [(0, 0.125)]],
    beats=Beats([0, 0.5, 1.1], [2, 1, 2], "6/8"),
    key=Key(-3, True),
)
ALL = HEARD.replace(
    pedal=[(0, 1.5)], staff=[1, 2, 1], sure=[0.5, np.nan, 1], spelling=["C", "C", "Fb"], tied=True
)
ROWS = ALL.replace(bend=None, beats=None, key=None, pedal=None)


@pytest.mark.parametrize(
    ("name", "kept"), [("a.json", ALL), ("a.jams", HEARD), ("a.tsv", ROWS), ("a.csv", ROWS)]
)
def test_each_format_gives_back_what_it_holds(tmp_path, name, kept):
    mirost.save(ALL, tmp_path / name)
    assert mirost.read_notes(tmp_path / name) == kept
    mirost.save(ALL[:0], tmp_path / name)
    assert not mirost.read_notes(tmp_path / name)


def test_json_is_strict_and_plain(tmp_path):
    mirost.save(ALL, tmp_path / "a.json")
    document = json.loads((tmp_path / "a.json").read_text(), parse_constant=pytest.fail)
    assert (document["key"], document["pedal"]) == ("C minor", [[0, 1.5]])
    assert document["notes"][1]["bend"] == [[0, 0.5], [0.25, -1]]
    with pytest.raises(mirost.MirostError, match="cannot hold the column 'odd'"):
        mirost.save(PARTS.replace(odd=object()), tmp_path / "b.json")


def test_json_as_a_person_retypes_it(tmp_path):
    notes = [{"onset": 0, "offset": 1, "midi": 60, "part": " bass "}]
    (tmp_path / "a.json").write_text(
        json.dumps({"version": 1.0, "key": "C\xa0minor", "notes": notes})
    )
    assert mirost.read_notes(tmp_path / "a.json") == Notes([(0, 1, 60)]).replace(
        part="bass", key="Cm"
    )


def test_json_of_other_programs_still_opens(tmp_path):
    notes = [{"onset": 0, "offset": 1, "midi": 60, "key": 40, "bend": 3}]
    (tmp_path / "a.json").write_text(json.dumps({"beats": [0, 1], "notes": notes}))
    with pytest.warns(mirost.MirostWarning, match="'(beats|bend)' that is not in mirost's form"):
        assert mirost.read_notes(tmp_path / "a.json") == Notes([(0, 1, 60)])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_jams_passes_through_its_own_library(tmp_path):
    mirost.save(ALL, tmp_path / "a.jams")
    document = jams.load(str(tmp_path / "a.jams"), validate=True)
    contour = document.search(namespace="pitch_contour")[1].data
    assert (contour[1].time, contour[1].value["frequency"]) == (0.75, pytest.approx(246.94, 1e-4))
    document.save(str(tmp_path / "b.jams"))
    assert mirost.read_notes(tmp_path / "b.jams") == HEARD


def test_a_table_has_the_part_fifth_and_no_formulas(tmp_path):
    mirost.save(PARTS.replace(part=None, sure=0.5).replace(part="=1+1"), tmp_path / "a.csv")
    header, first, *_ = csv.reader((tmp_path / "a.csv").read_text().splitlines())
    assert (header[4:], first[4:]) == (["part", "sure"], ["'=1+1", "0.5"])


@given(st.lists(st.text("aé1,;|\"'=-#. ", max_size=6).map(str.strip), min_size=3, max_size=3))
def test_any_names_survive_a_table(tmp_path_factory, names):
    notes = PARTS.replace(part=names if any(names) else None)
    for extension in ("tsv", "csv"):
        mirost.save(notes, path := tmp_path_factory.mktemp("table") / f"a.{extension}")
        assert mirost.read_notes(path) == notes


@pytest.mark.parametrize("name", ["a.tsv", "a.csv", "a.json"])
@pytest.mark.parametrize(
    "notes",
    [
        Notes([(n, n + 1, 60) for n in range(6)]).replace(
            **{name: [np.nan, np.nan, 1, 2, 3, 4] for name in "abcdefg"}
        ),
        PARTS.replace(**dict.fromkeys("abcdefg", "1, 2 or 3; 4 5"), lyric=["1", "", "歌！"]),  # noqa: RUF001
        Notes([(-0.5, 0, 60, 200), (1, 1, 62, 0)]),
        Notes([(n / 100, 30, 60 + n) for n in range(5)]),
    ],
    ids=["gaps", "words", "extremes", "like frames"],
)
def test_whatever_is_written_is_read(tmp_path, name, notes):
    mirost.save(notes, tmp_path / name)
    assert mirost.read_notes(tmp_path / name) == notes
