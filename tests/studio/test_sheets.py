"""From a song to a corrected sheet: the server's half, and one sitting in Chromium."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from browser import CHROMIUM, ask, downloaded, running_studio, upload
from playwright.sync_api import expect
from sitting import EXAMPLE, Sitting

import mirost
from mirost.notes.beats import Beats
from mirost.studio.opening import Opening
from mirost.studio.pieces import piece_json

MARKUP = "<img src=x onerror=alert(1)>"
SUNG = [67, 69, 71, 72, 74, 72, 71, 69, 67, 69, 71, 72, 74, 76, 74, 72]


def duet():
    voice = mirost.Notes([(1 + n / 2, 1.5 + n / 2, midi) for n, midi in enumerate(SUNG)])
    bass = mirost.Notes([(1 + 2 * n, 3 + 2 * n, 48) for n in range(4)])
    notes = mirost.Notes.join([voice.replace(part="voice"), bass.replace(part="bass")])
    return notes.replace(beats=Beats.steady(120, 1, 10, "4/4"))


@pytest.fixture(scope="module")
def held(server, tune):
    return upload(server.url, tune.read_bytes())


@pytest.mark.parametrize(
    ("name", "label", "symbol"),
    [
        ("F♯m7", "F#:min7", "F#m7"),
        ("bb/d", "Bb:maj/3", "Bb/D"),
        ("G:7/3", "G:7/3", "G7/B"),
        ("nc", "N", "N.C."),
    ],
)
def test_a_chord_is_typed_as_a_chart_has_it(server, name, label, symbol):
    described = json.loads(ask(server.url, "/chord", name=name)[1])
    assert (described["label"], described["symbol"]) == (label, symbol)


def test_every_note_has_its_head_in_the_score(server, held):
    drums = mirost.Notes([(1, 1.1, 36), (1, 1.1, 42), (2, 2.1, 38)]).replace(part="drums")
    notes = mirost.Notes.join([duet(), drums]).replace(beats=duet().beats)
    body = piece_json(notes.replace(row=np.arange(len(notes)), lyric=["<img/>"] + [""] * 22))
    (system,) = json.loads(ask(server.url, f"{held}/score", body, width=2000)[1])
    assert not list(ElementTree.fromstring(system["svg"]).iterfind(".//{*}img"))
    heads = np.array(sorted(system["heads"]))
    assert heads[:, 0].tolist() == list(range(len(notes)))
    _, x, y = heads[notes.part == "voice"].T
    assert (np.diff(x) > 0).all() and (np.sign(np.diff(y)) == -np.sign(np.diff(SUNG))).all()


@pytest.mark.parametrize("midi", [73, 91])
def test_a_lead_sheet_keeps_a_correction_that_looks_like_a_slip(server, held, midi):
    tune = duet()[duet().part == "voice"]
    own = np.arange(len(tune)) == 5
    tune = tune.replace(midi=np.where(own, midi, tune.midi), offset=tune.onset + 0.3, own=own)
    piece = json.loads(piece_json(tune)) | {"key": "C major", "chords": [[1, 9, "C:maj"]]}
    piece["beats"].pop("tempos", None)
    _, sheet = ask(
        server.url, f"{held}/export", json.dumps(piece), extension=".json", leadsheet="true"
    )
    assert [note["midi"] for note in json.loads(sheet)["notes"]] == tune.midi.tolist()


@pytest.mark.filterwarnings("ignore:.*moved by octaves")
def test_a_sheet_is_written_for_an_instrument_with_all_its_notes(server, held):
    def pitches(instrument, notes):
        query = {"extension": ".musicxml", "instruments": instrument}
        score = ElementTree.fromstring(
            ask(server.url, f"{held}/export", piece_json(notes), **query)[1]
        )
        return score, [pitch.findtext("step") for pitch in score.iter("pitch")]

    low = mirost.Notes([(1, 2, 60), (2, 3, 36)]).replace(beats=duet().beats)
    assert pitches("clarinet", low)[1] == ["D", "D"]
    score, _ = pitches("guitar", low[:1])
    string, fret = (int(score.findtext(f".//{tag}")) for tag in ("string", "fret"))
    assert [64, 59, 55, 50, 45, 40][string - 1] + fret == 60


def correct_the_bars(sitting):
    page, lines = sitting.page, "roll.beats.time.filter((_, n) => roll.beats.number[n] === 1)"
    before = sitting.state(lines)
    sitting.click(1.75, "view.top - 8", click_count=2)
    expect(page.locator("#message")).to_contain_text("Bar 1 no longer fits")
    message, roll = (page.locator(name).bounding_box() for name in ("#message", "#roll"))
    assert sitting.state(lines) == before and message["y"] + message["height"] < roll["y"]
    sitting.press("Control+z i 6 0 Enter Escape")
    assert np.median(np.diff(sitting.state("roll.beats.time"))) == pytest.approx(1, abs=0.1)
    sitting.press("Control+z c Shift+t")
    expect(page.locator("#message")).to_contain_text("tapping")
    expect(page.locator("#click")).to_have_attribute("aria-pressed", "true")
    assert sitting.state(lines) == before


def tap_the_tempo(sitting):
    page = sitting.page
    for tap in (lambda: page.click("#tap"), lambda: page.keyboard.press("Shift+t")):
        # The page's clock is the test's, so that a busy machine cannot spoil the tempo.
        page.evaluate("faked = (window.faked ?? 1e6) + 1e4, performance.now = () => faked")
        with page.expect_response(lambda answer: "/bars?" in answer.url) as found:
            for _ in range(4):
                page.evaluate("faked += 1000")
                tap()
        assert "tempo=60" in found.value.url
        page.evaluate("delete performance.now")
        sitting.press("")
        assert np.median(np.diff(sitting.state("roll.beats.time"))) == pytest.approx(1, abs=0.1)
        sitting.press("Escape Control+z")
    sitting.press("i 1 5 0 Enter")
    expect(page.locator("#message")).to_contain_text("no beat at 150")
    sitting.press("Escape Control+z")


def play_it_on_a_guitar(sitting, folder):
    page = sitting.page

    def first_place():
        sitting.press("e")
        score = ElementTree.parse(downloaded(page, "#full-musicxml", folder))
        return [int(score.findtext(f".//{tag}")) for tag in ("string", "fret")]

    sitting.press("Shift+i")
    page.keyboard.type(MARKUP + "\n")
    expect(page.locator("#message")).to_contain_text("instrument")
    assert page.locator("#message img").count() == 0
    page.fill("#instruments", "guitar")
    sitting.press("Enter")
    expect(page.locator("#players li")).to_have_text(["E4", "B3", "G3", "D3", "A2", "E2"])
    page.fill("#capo", "2")
    sitting.press("Enter")
    expect(page.locator("#players li").first).to_have_text("F♯4")
    page.focus("#roll")
    sitting.press("Escape Home ArrowRight")
    page.select_option("#way", "guitar, string 3, fret 10")
    assert first_place() == [3, 10]
    sitting.press("Shift+s")
    expect(page.locator("#way option:checked")).to_have_text("guitar, string 4, fret 15")
    page.reload()
    expect(page.locator("#capo")).to_have_value("2")
    assert first_place() == [4, 15]


def copy_a_bar(sitting):
    sitting.page.click("#snap")
    sitting.drag((1.75, 69), (1.98, 70))
    sitting.find(1.75, 69)[:3] = 1.75, 2.25, 70
    sitting.check()
    sitting.press("Control+z Alt+ArrowUp Control+ArrowRight Control+c")
    sitting.find(1.8, 70)[:2] = 1.5, 2
    sitting.click(5.53, "5")
    sitting.page.click("#paste")
    sitting.find(5.75, 69)[2] = 70
    sitting.check()


def correct_the_chords(sitting):
    page = sitting.page
    sitting.press("Shift+c")
    sitting.click(2, "view.top - 8", click_count=2)
    page.keyboard.type(MARKUP + "\n")
    expect(page.locator("#message")).to_contain_text("is no chord")
    assert page.locator("#message img").count() == 0
    sitting.press("Escape")
    sitting.click(3.1, "5")
    sitting.press("Shift+k")
    page.keyboard.type("Ebm7\n")
    expect(page.locator("#roll")).to_be_focused()
    assert [3, "Eb:min7"] in [row[::2] for row in sitting.state("session.piece.chords")]


@pytest.mark.skipif(not CHROMIUM, reason="needs the program chromium")
def test_a_song_is_corrected_and_printed(blank_page, tmp_path):
    page, sitting = blank_page, Sitting(blank_page, duet())
    mirost.save(duet(), tmp_path / "duet.json")
    with running_studio(opening=Opening(EXAMPLE, tmp_path / "duet.json")) as server:
        page.goto(server.url)
        expect(page.locator("#imported")).to_be_visible()
        expect(page.locator("#recipe > option")).to_have_count(3)
        correct_the_bars(sitting)
        tap_the_tempo(sitting)
        copy_a_bar(sitting)
        correct_the_chords(sitting)

        sitting.press("v")
        sitting.walk_to(note := sitting.find(1.75, 70))
        mark = page.locator("#score[aria-busy=false] mark").bounding_box()
        sitting.press("Escape")
        expect(page.locator("#score mark")).to_have_count(0)
        page.mouse.click(mark["x"] + 8, mark["y"] + 8)
        assert sitting.shown("session.selected") == [note]

        sitting.press("Shift+u l <")
        place = "[player.time, roll.loop, player.manner.speed, [...session.muted]]"
        before = sitting.state(place)
        page.reload()
        expect(page.locator("#loop")).to_have_attribute("aria-pressed", "true")
        assert sitting.state(place) == before and before[2:] == [0.85, ["bass"]]

        for button in ("#full-musicxml", "#lead-musicxml"):
            sitting.press("e")
            score = ElementTree.parse(downloaded(page, button, tmp_path))
            assert len(score.findall("part")) == 1 and len(score.findall(".//pitch")) == len(SUNG)
            assert "minor-seventh" in [kind.text for kind in score.iter("kind")]

        play_it_on_a_guitar(sitting, tmp_path)

        for keys in (["Escape Control+z"], ["Escape", "Control+z"]):  # under way, and done
            page.select_option("#recipe", "melody")
            for run in keys:
                sitting.press(run)
            assert page.input_value("#recipe") == "default"


@pytest.mark.skipif(not CHROMIUM, reason="needs the program chromium")
def test_a_take_is_compared_with_its_score(blank_page, tmp_path):
    page, played = blank_page, mirost.read_notes(EXAMPLE.with_suffix(".tsv"))
    unplayed = mirost.Notes([(played.onset[10], played.offset[10], 91)])
    mirost.save(mirost.Notes.join([played[played.midi != 38], unplayed]), tmp_path / "score.mid")
    opening = Opening(EXAMPLE, EXAMPLE.with_suffix(".tsv"), score=tmp_path / "score.mid")
    with running_studio(opening=opening) as server:
        page.goto(server.url)
        sitting = Sitting(page, played)
        expect(page.locator("#imported")).to_be_visible()
        expect(page.locator("#doubts")).to_have_text("1")
        assert sitting.state("roll.faint.map((note) => note.midi)") == [91]
        page.click("#doubt")
        expect(page.locator("#reason")).to_have_text("Not in the score.")
        assert sitting.state("session.selected[0].midi") == 38
        page.focus("#roll")
        sitting.press("Home f")
        expect(page.locator("#reason")).to_have_text("In the score, but not played.")


@pytest.mark.skipif(not CHROMIUM, reason="needs the program chromium")
def test_a_band_opens_as_a_song_and_a_piano_does_not(blank_page, server, shared_data):
    blank_page.goto(server.url)
    expect(blank_page.locator("#limits")).to_contain_text("minutes")
    for path, recipe in [(shared_data / "music/song/mdb_Punk.flac", "song"), (EXAMPLE, "default")]:
        blank_page.set_input_files("#file", path)
        expect(blank_page.locator("#name")).to_have_text(path.name)
        assert blank_page.input_value("#recipe") == recipe
