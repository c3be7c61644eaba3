import sys

import numpy as np
import pypdf
import pytest
from lxml import etree
from reading_scores import load_schema, printed_notes, read_score

import mirost
from mirost import Beats, Chords, Notes

VERSE, CHORUS = ["C:maj", "A:min", "F:maj", "G:7"] * 2, ["F:maj", "F:maj", "Bb:maj/3", "C:maj"] * 2
SHEET = ["melody", "copyist", "sections"]


def song(*, intro=2):
    """Bars of 2 s: an intro with no tune, then verse, chorus, verse, chorus, sung loosely."""
    rng, labels = np.random.default_rng(0), ["C:maj"] * intro + (VERSE + CHORUS) * 2
    tunes = ([60, 62, 64, 62, 60] * 8 + [72, 74, 72, 69, 72] * 8) * 2
    places = (4 * np.arange(intro, len(labels))[:, None] + [0, 1, 1.5, 2, 3]).ravel()
    onset = places / 2 + rng.uniform(-0.04, 0.06, len(places))
    voice = Notes.from_columns(onset=onset, offset=onset + 0.2, midi=tunes, part="voice")
    bass = Notes([(2 * bar, 2 * bar + 2, 36) for bar in range(len(labels))]).replace(part="bass")
    chords = Chords((2 * bar, 2 * bar + 2, label) for bar, label in enumerate(labels))
    beats = Beats.steady(120, 0, 2 * len(labels))
    return Notes.join([voice, bass]).replace(beats=beats, key="C", chords=chords), places


def test_a_lead_sheet_has_the_plain_tune_the_chords_slashes_and_letters(tmp_path):
    notes, places = song(intro=4)
    mirost.save(mirost.refine(notes, SHEET), path := tmp_path / "sheet.musicxml")
    score = read_score(path)
    figures = [one.figure for one in score.flatten().getElementsByClass("ChordSymbol")]
    assert figures[:5] == ["C", "C", "Am", "F", "G7"] and "B-/D" in figures
    score.remove(list(score.recurse().getElementsByClass("ChordSymbol")), recurse=True)
    assert [note.position for note in printed_notes(score)] == places.tolist()
    tree = etree.parse(path)
    assert len(tree.findall(".//note[notehead='slash']")) == 16 and not tree.findall(".//rest")
    letters = {
        int(m.get("number")): m.findtext(".//rehearsal") for m in tree.iterfind(".//measure")
    }
    assert {bar: one for bar, one in letters.items() if one} == dict(
        zip([1, 5, 13, 21, 29], "ABCBC", strict=True)
    )
    assert len(mirost.load(path)) == len(places)


def test_it_is_valid_musicxml(tmp_path, shared_data):
    notes = mirost.refine(song()[0], SHEET)
    status = np.resize(["matched", "missing", "extra"], len(notes))
    chords = Chords([(4, 5, "C:7(b9,*5)"), (5, 8, "N"), (8, 9, "D:min/5")])
    schema = load_schema(next(shared_data.rglob("musicxml.xsd")).parent)
    for one in (notes, notes.replace(status=status, chords=chords)):
        mirost.save(one, path := tmp_path / "sheet.musicxml")
        schema.assertValid(etree.parse(path))


def test_a_slip_goes_into_the_key_and_a_chords_tone_stays():
    notes = mirost.refine(song()[0], "melody")
    midi, in_b_flat = notes.midi.copy(), int(np.searchsorted(notes.onset, 24.3))
    midi[2], midi[in_b_flat] = 63, 70
    copied = mirost.refine(notes.replace(midi=midi), "copyist")
    assert copied.midi[2] in (62, 64) and copied.midi[in_b_flat] == 70


def test_a_part_has_the_bar_numbers_of_the_score_and_one_long_rest(run, tmp_path):
    mirost.save(song(intro=3)[0].replace(chords=None), source := tmp_path / "song.json")
    assert run("convert", source, "-o", tmp_path / "all.musicxml").exit_code == 0
    run("convert", source, "-o", tmp_path / "voice.musicxml", "--part", "voice")
    whole, part = (etree.parse(tmp_path / f"{name}.musicxml") for name in ("all", "voice"))
    assert [tree.xpath("part[1]/measure[note/pitch]/@number")[0] for tree in (whole, part)] == [
        "4"
    ] * 2
    assert part.findtext(".//multiple-rest") == "3"


def test_transposing_moves_notes_key_and_chords_but_no_drum(run, tmp_path):
    notes = Notes.join([song()[0], Notes([(0, 0.1, 38)]).replace(part="drums")])
    mirost.save(notes, source := tmp_path / "song.json")
    assert run("convert", source, "-o", tmp_path / "up.mid", "--transpose", 3).exit_code == 0
    up = mirost.load(tmp_path / "up.mid")
    assert (str(up.key), up.chords.symbols[:4]) == ("Eb major", ["Eb", "Cm", "Ab", "Bb7"])
    assert sorted(up.midi) == sorted(notes.midi + 3 * (notes.part != "drums"))


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("letter", 612)])
def test_a_pdf_has_its_paper_its_title_as_text_and_names_on_every_system(tmp_path, paper, width):
    title = '#panic("x") <b>&'
    recipe = {"writer": {"name": "pdf", "paper": paper, "title": title}}
    mirost.save(mirost.refine(song()[0], SHEET), path := tmp_path / "sheet.pdf", recipe=recipe)
    (page,) = pypdf.PdfReader(path).pages
    text = page.extract_text()
    assert round(page.mediabox.width) == width and title in text
    assert text.count("Melody") > 5 and "Am" in text and "♭" in text


def test_without_the_extra_one_sentence_says_what_to_install(run, tmp_path, monkeypatch):
    mirost.save(song()[0], source := tmp_path / "song.json")
    monkeypatch.setitem(sys.modules, "typst", None)
    result = run("convert", source, "--format", "pdf")
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1) and "[print]" in result.stderr


@pytest.mark.parametrize(
    ("metre", "mark"), [("2/2", "♩=120"), ("6/4", "♩=180"), ("6/8", "♩.=60"), ("4/4", "♩=60")]
)
def test_a_pdfs_tempo_has_a_sign_that_its_fonts_have(tmp_path, metre, mark):
    notes = Notes([(0, 1, 60), (1, 2, 62)]).replace(beats=Beats.steady(60, 0, 4, metre))
    mirost.save(notes, path := tmp_path / "tempo.pdf")
    assert mark in "".join(pypdf.PdfReader(path).pages[0].extract_text().split())
