"""The server's half of correcting: stored edits, hints, drawn notes, refiners and exports."""

import io
import json
import re
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
import soundfile
from browser import ask, running_studio, upload
from tones import RATE, TUNE, render

import mirost
from mirost.core.data import Activations
from mirost.studio import requests
from mirost.studio.hints import find_hints
from mirost.studio.opening import Opening

STORED = Path(__file__).parents[1] / "stored" / "v1" / "edits.json"
EDITS = "/edits/" + "ab" * 16


@pytest.fixture(scope="module")
def held(server, tune):
    return upload(server.url, tune.read_bytes())


@pytest.fixture
def stored(cache_folder):
    return cache_folder.parent / f"{EDITS[1:]}.json"


def piece(notes, **columns):
    rows = [note._asdict() for note in notes]
    for name, values in columns.items():
        rows = [row | {name: value} for row, value in zip(rows, values, strict=True)]
    return json.dumps({"notes": rows}).encode()


def save(server, revision, **query):
    body = json.dumps(json.loads(STORED.read_bytes()) | {"revision": revision})
    return json.loads(ask(server.url, EDITS, body, method="PUT", **query)[1])["notice"]


def test_every_route_refuses_other_sites(tune, stored, tmp_path):
    mirost.save(TUNE, notes := tmp_path / "tune.tsv")
    with running_studio(opening=Opening(tune, notes)) as server:
        routes = [route for route in server.config.app.app.routes if hasattr(route, "methods")]
        assert {"/opening/notes", "/edits/{digest}", "/import"} <= {route.path for route in routes}
        for route in routes:
            path, method = re.sub(r"{\w+}", "ab" * 16, route.path), max(route.methods - {"HEAD"})
            for headers in ({"Host": "other.invalid"}, {"Origin": "http://other.invalid"}):
                assert ask(server.url, path, STORED.read_bytes(), headers, method)[0] == 403
    assert not stored.exists()


def test_edits_of_version_1_are_served_as_they_were_stored(server, stored):
    assert ask(server.url, EDITS) == (200, b"null")
    stored.parent.mkdir(parents=True)
    for mark in (b"", b"\xef\xbb\xbf"):
        stored.write_bytes(mark + STORED.read_bytes())
        assert json.loads(ask(server.url, EDITS)[1]) == json.loads(STORED.read_bytes())


def test_edits_that_the_page_has_not_seen_are_kept_aside(server, stored):
    assert save(server, "one") is None and save(server, "two", after="zero,one") is None
    assert list(stored.parent.iterdir()) == [stored]
    assert ".1.json" in save(server, "another tab's", after="one")
    assert ".2.json" in save(server, "anew", after="another tab's", keep="true")
    kept = [json.loads(file.read_bytes())["revision"] for file in sorted(stored.parent.iterdir())]
    assert kept == ["two", "another tab's", "anew"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version":1,"r', '"version":2,"r', b"upgrade"),
        ('"midi":64', '"midi":640', b"added.0.midi"),
        ("}}", "", b"JSON"),
    ],
)
def test_unreadable_edits_get_a_sentence_and_are_never_lost(server, stored, old, new, cause):
    text = STORED.read_text().replace(old, new).replace("0b0e", "")
    assert ask(server.url, EDITS, text, method="PUT")[0] == 400 and not stored.exists()
    stored.parent.mkdir(parents=True)
    stored.write_text(text)
    status, message = ask(server.url, EDITS)
    assert status == 400 and cause in message
    assert save(server, "new") and stored.with_suffix(".1.json").read_text() == text


def test_the_page_names_no_file_and_sends_only_so_much(server, held, monkeypatch):
    assert ask(server.url, "/edits/notes")[0] == 400
    for route in ("/import", f"{held}/export"):
        assert ask(server.url, route, piece(TUNE), extension="/notes.tsv")[0] == 400
    status, message = ask(server.url, "/import", b"MThd", extension=".mid")
    assert status == 400 and b" notes.mid is cut short" in message
    monkeypatch.setattr(requests, "MAX_NOTE_MEGABYTES", 0.001)
    assert ask(server.url, "/import", iter([bytes(600)] * 2), extension=".tsv")[0] == 413


def test_likely_ghosts_lead_the_doubts_and_then_the_least_sure():
    notes = mirost.Notes(
        [(0, 1, 48, 100), (0, 1, 60, 90), (0.01, 1, 67, 50), (1, 2, 70), (2, 3, 71)]
    )
    needed = np.array([0, 0, 0.25, 0.35, 0.45])
    weak = mirost.Notes([(3, 4, 50)])

    def decode(settings):
        sensitivity = settings["decoder.sensitivity"]
        return mirost.Notes.join([notes[needed <= sensitivity], weak[: int(sensitivity > 0.6)]])

    faint, doubts = find_hints(notes, decode, 0.5)
    assert [row for row, _ in doubts] == [2, 4, 3] and "partial 3 of C3" in doubts[0][1]
    assert faint[-1] == weak[0]


def test_each_part_is_doubted_by_its_own_model():
    tune = mirost.Notes([(n, n + 0.9, 60) for n in range(10)])
    notes = mirost.Notes.join([tune.replace(part="voice"), tune.replace(part="bass")])
    sure, times = np.ones((1, 100)), np.arange(100) / 10
    layers = {
        "onset": sure,
        "voice_onset": sure * (np.abs(times - 3) > 0.5),
        "bass_onset": sure * (np.abs(times - 7) > 0.5),
    }
    heard = Activations(
        sure, times=times, names=["C4"], positions=np.array([261.63]), unit="Hz", layers=layers
    )
    _, doubts = find_hints(notes, lambda _: notes, 0.5, heard)
    assert {(notes.part[row], notes.onset[row]) for row, _ in doubts} == {("voice", 3), ("bass", 7)}


def test_only_ways_to_transcribe_are_offered_and_the_usual_ones_first(server):
    names = [recipe["name"] for recipe in json.loads(ask(server.url, "/setup")[1])["recipes"]]
    assert names[:3] == ["default", "song", "melody"]
    assert not {"beats", "chords", "leadsheet"} & set(names)


@pytest.mark.parametrize("recipe", ["default", "ost"])
def test_a_drawn_note_takes_its_start_and_length_from_the_sound(server, held, recipe):
    def drawn(**query):
        note = json.loads(ask(server.url, f"{held}/fit", recipe=recipe, **query)[1])
        return note["onset"], note["offset"], note["midi"]

    onset, offset, _ = drawn(time=2.5, midi=55)
    assert onset == pytest.approx(1.952, abs=0.05) and offset == pytest.approx(3.4, abs=0.3)
    assert drawn(time=0.85, taken="50") == pytest.approx((0.713, 1.063, 64), abs=0.07)
    assert drawn(time=99, midi=127)[2] == 127 and drawn(time=-1, midi=30)[0] >= 0


def test_only_the_selected_notes_are_heard(server, held):
    chosen = TUNE.midi == 55
    body = piece(TUNE, chosen=chosen.tolist())
    sound, rate = soundfile.read(io.BytesIO(ask(server.url, f"{held}/alone", body)[1]))
    true = render(TUNE[chosen], seconds=6)[round(1.752 * RATE) :][: len(sound)]
    mixed = render(TUNE)[round(1.752 * RATE) :][: len(sound)]
    assert rate == RATE and np.sum((sound - true) ** 2) < 0.2 * np.sum((mixed - true) ** 2)


def test_a_recipes_refiners_run_before_the_edits_and_not_again(tune, tmp_path):
    (tmp_path / "up.py").write_text(
        "import mirost\n"
        "class Up:\n"
        "    def __call__(self, notes, context):\n"
        "        return notes.replace(midi=notes.midi + 2, lyric='la')\n"
        "@mirost.hookimpl\n"
        "def mirost_refiners():\n"
        "    return {'up': Up}\n"
    )
    (recipe := tmp_path / "up.yaml").write_text("extends: ost\nrefiners: [up]")
    with running_studio(str(recipe), plugins=[tmp_path / "up.py"]) as server:
        song = upload(server.url, tune.read_bytes())
        shown = ask(server.url, f"{song}/piece", refiners="bends")[1]
        exported = json.loads(ask(server.url, f"{song}/export", shown, extension=".json")[1])
        assert b"bends" in ask(server.url, "/recipe", refiners="bends")[1]
    assert exported == json.loads(shown) and exported["notes"][0].keys() >= {"lyric", "bend"}
    pitches = mirost.transcribe(tune, recipe="ost").midi + 2
    assert [note["midi"] for note in exported["notes"]] == pitches.tolist()


def test_every_format_on_offer_is_exported_with_any_number_of_notes(server, held):
    formats = [one["extension"] for one in json.loads(ask(server.url, "/setup")[1])["formats"]]
    assert {".mid", ".musicxml", ".mxl", ".tsv", ".csv", ".json", ".jams"} <= set(formats)
    for extension in formats:
        for notes in (TUNE, TUNE[:1], TUNE[:0]):
            assert ask(server.url, f"{held}/export", piece(notes), extension=extension)[0] == 200


def test_snapping_takes_the_beats_that_the_page_shows(server, held):
    beats = {"time": [0, 0.5, 1, 1.5, 2], "number": [1, 2, 3, 4, 1], "metre": "4/4"}
    played = json.loads(piece(mirost.Notes([(0.02, 0.5, 60), (0.48, 1, 62), (1.03, 2, 64)])))
    body = json.dumps(played | {"beats": beats})
    snapped = json.loads(
        ask(server.url, f"{held}/export", body, extension=".json", quantize="true")[1]
    )
    assert [note["onset"] for note in snapped["notes"]] == [0, 0.5, 1] and snapped["beats"] == beats


def test_a_warning_goes_to_the_page_that_caused_it(server):
    body = json.dumps(json.loads(piece(TUNE)) | {"key": "H"}).encode()
    with requests.relay_warnings(), closing(HTTPConnection(urlsplit(server.url).netloc)) as link:
        link.request("POST", "/import?extension=.json", body)
        assert unquote(link.getresponse().headers["X-Warnings"]).startswith(
            "notes.json has a 'key'"
        )


def test_the_command_tells_of_a_wrong_file_at_once(run, tune, tmp_path):
    (notes := tmp_path / "notes.mid").write_bytes(b"no notes")
    for words, cause in [
        ([tmp_path / "none.wav"], "none.wav"),
        ([tune, "--notes", notes], "notes.mid"),
        ([tmp_path], "give a file"),
        (["--notes", notes], "needs a recording"),
    ]:
        result = run("studio", "--no-browser", *words)
        assert result.exit_code and cause in result.stderr
