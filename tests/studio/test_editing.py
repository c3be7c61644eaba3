"""Two long sittings in Chromium. What the notes should be is worked out apart from the page."""

import json
import re
from urllib.parse import urlsplit
from xml.etree import ElementTree

import mido
import numpy as np
import pytest
from browser import CHROMIUM, downloaded, running_studio
from playwright.sync_api import expect
from sitting import EXAMPLE, Sitting, assert_same, rows

import mirost
from mirost.notes.beats import Beats
from mirost.studio.opening import Opening

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs the program chromium")


def edit_by_mouse(sitting):
    page, notes, find = sitting.page, sitting.notes, sitting.find
    sitting.drag((6, 43), (6.2, 44))
    note = find(6, 43)
    note[:3] = note[0] + 0.2, note[1] + 0.2, 44
    note = find(2.5, 41)
    sitting.drag((note[1] - 0.03, 41), (note[1] - 0.33, 41))
    sitting.drag((note[0] + 0.03, 41), (note[0] + 0.23, 41))
    note[:2] = note[0] + 0.2, note[1] - 0.3
    sitting.check()

    page.keyboard.down("Alt")
    sitting.click(7.5, 38)
    page.keyboard.up("Alt")
    note = find(7.5, 38)
    notes.append([7.5, *note[1:]])
    note[1] = 7.5
    sitting.check()
    sitting.drag((6.7, 36.5), (7.8, 39))
    expect(page.locator("#note-name")).to_have_text("2 notes")
    page.click("#join")
    note[1] = notes.pop()[1]
    page.click("#octave-up")
    page.click("#down")
    page.select_option("#part", "bass")
    note[2:] = 49, "bass"
    sitting.check()

    sitting.click(9, 40, button="right")
    notes.remove(old := find(9, 40))
    sitting.check()
    sitting.click(9, 40, click_count=2)
    expect(page.locator("#note-name")).to_have_text("E2")
    notes += sitting.shown("session.selected")
    assert notes[-1][:2] == pytest.approx(old[:2], abs=0.15) and abs(notes[-1][0] - 8.4) < 0.05
    sitting.check()


def edit_by_keyboard(sitting):
    notes, find, press = sitting.notes, sitting.find, sitting.press
    sitting.walk_to(note := find(0.7, 52))
    press("Control+ArrowRight Delete")
    notes.remove(note)
    notes.remove(second := find(0.95, 57))
    sitting.check()
    press("n")  # the cursor is where the second note was, whose sound is now unexplained
    notes += sitting.shown("session.selected")
    assert notes[-1][2] == 57 and notes[-1][0] == pytest.approx(second[0], abs=0.03)
    sitting.check()

    sitting.walk_to(note := find(0.7, 76))
    press("Alt+ArrowUp Shift+ArrowUp Alt+ArrowRight Alt+ArrowRight w , , p")
    note[:] = note[0] + 0.06, note[1], 89, "voice"
    sitting.check()
    press("s")
    notes.append([middle := (note[0] + note[1]) / 2, *note[1:]])
    note[1] = middle
    sitting.check()
    sitting.walk_to(note)
    press("j")
    note[1] = notes.pop()[1]
    sitting.check()


def test_every_edit_is_undone_redone_kept_and_exported(blank_page, tmp_path):
    page, heard = blank_page, mirost.transcribe(EXAMPLE)
    sitting = Sitting(page, heard)
    with running_studio() as server:
        page.goto(server.url)
        expect(page.locator("#limits")).to_contain_text("minutes")
        page.set_input_files("#file", EXAMPLE)
        expect(page.locator("#summary")).to_have_text(f"{len(heard)} notes")
        edit_by_mouse(sitting)
        edit_by_keyboard(sitting)
        edited = sitting.shown()
        sitting.press("Control+z " * 30)
        assert_same(sitting.shown(), rows(heard), within=0)
        page.click("#redo")
        sitting.press("Control+Shift+z " * 29)
        assert sitting.shown() == edited

        own = sitting.shown("session.edits.added")
        page.select_option("#recipe", "ost")
        sitting.press("Escape")
        assert sitting.shown() != edited and all(note in sitting.shown() for note in own)
        page.select_option("#recipe", "default")
        page.fill("#sensitivity", "0.52")
        sitting.press("Escape Home ArrowRight Alt+ArrowDown")
        edited = sitting.shown()
        page.reload()  # at once, before that is stored
        expect(page.locator("#saved")).to_have_text("Saved")
        expect(page.locator("#summary")).to_have_text(f"{len(edited)} notes")
        assert sitting.shown() == edited and page.input_value("#sensitivity") == "0.52"

    sitting.press("End ArrowLeft Delete")
    expect(page.locator("#saved")).to_have_text("Not saved")
    edited = sitting.shown()
    with running_studio(port=urlsplit(server.url).port):
        expect(page.locator("#saved")).to_have_text("Saved")
        page.reload()
        expect(page.locator("#summary")).to_have_text(f"{len(edited)} notes")
        assert sitting.shown() == edited
        for extension in (".tsv", ".csv", ".json", ".jams"):
            assert_same(rows(mirost.read_notes(sitting.export(extension, tmp_path))), edited, 1e-6)
        midi = mirost.read_notes(downloaded(page, "#save-midi", tmp_path))
        assert_same([row[:3] for row in rows(midi)], [row[:3] for row in edited], within=0.002)


def test_a_song_with_earlier_notes_gets_its_hints_bars_and_score(blank_page, tmp_path):
    page, name = blank_page, "<img src=x onerror=alert(1)>"
    truth = mirost.read_notes(EXAMPLE.with_suffix(".tsv"))
    truth = truth[(truth.midi != 38)]
    extra = mirost.Notes([(0.3, 1, 57, 30), (0.3, 0.4, 36), (1.11, 1.2, 38)])
    parts = [
        truth.replace(part=np.where(truth.midi > 70, name, "other")),
        extra.replace(part=["drums", "other", "drums"]),
    ]
    mirost.save(given := mirost.Notes.join(parts), tmp_path / "given.json")
    sitting = Sitting(page, given)
    with running_studio(opening=Opening(EXAMPLE, tmp_path / "given.json")) as server:
        page.goto(server.url)
        expect(page.locator("#imported")).to_be_visible()
        expect(page.locator("#parts bdi")).to_have_text(["other", "drums", name])
        assert page.locator("#parts img").count() == 0
        sitting.check()

        expect(page.locator("#doubts")).to_have_text(re.compile("[1-9]"))
        sitting.press("Escape Home g")
        expect(page.locator("#reason")).to_have_text("Perhaps only partial 2 of A2.")
        sitting.press("Delete")
        sitting.notes.remove(sitting.find(0.5, 57))
        sitting.click(7.5, 38)  # the outline of the note that was left out
        sitting.notes += sitting.shown("session.selected")
        assert sitting.notes[-1][:3] == pytest.approx([6.78, 8.4, 38], abs=0.15)
        sitting.drag((1.11, "view.drumY(38)"), (1.11, "view.drumY(42)"))
        sitting.find(1.15, 38)[2] = 42
        sitting.check()
        page.get_by_role("button", name=f"Solo {name}").click()
        assert {note[3] for note in sitting.shown("roll.notes")} == {name}
        sitting.press("Shift+u")

        sitting.press("b")
        expect(page.locator("#key")).to_have_value("A minor")
        steady = Beats.steady(60 / 0.54, 0.3, 11, "3/4")
        grid = {"time": steady.time.tolist(), "number": steady.number.tolist(), "metre": "3/4"}
        sitting.state(f"session.amend({{beats: {json.dumps(grid)}}})")
        sitting.press("*")
        page.click("#halve")
        sitting.drag((1.38, "view.top - 8"), (1.5, "view.top - 8"))
        page.select_option("#metre", "4/4")
        sitting.click(0.84, "view.top - 8", click_count=2)
        page.select_option("#key", "D minor")
        exported = mirost.read_notes(sitting.export(".json", tmp_path))
        assert exported.beats.time[:4] == pytest.approx([0.3, 0.84, 1.5, 1.92], abs=0.003)
        assert exported.beats.number[:6].tolist() == [4, 1, 2, 3, 4, 1]
        assert_same(rows(exported), sitting.shown(), within=1e-6)
        messages = mido.MidiFile(sitting.export(".mid", tmp_path)).merged_track
        assert [one.key for one in messages if one.type == "key_signature"] == ["Dm"]

        sitting.press("v")
        page.wait_for_function("() => document.querySelector('#score img')?.naturalWidth")
        page.locator("#score img").nth(1).click(position={"x": 2, "y": 2})
        assert np.abs(exported.beats.downbeats - sitting.state("player.time")).min() < 1e-3
        score = ElementTree.parse(sitting.export(".musicxml", tmp_path))
        assert [score.findtext(f".//{tag}") for tag in ("fifths", "beats")] == ["-1", "4"]
        assert name in [part.text for part in score.iter("part-name")]
        assert "prelude" in [element.text for element in score.iter()]
