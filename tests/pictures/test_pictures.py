import shutil
import sys

import numpy as np
import pytest
from PIL import Image
from tones import TUNE

import mirost
from mirost import Notes, Spectra
from mirost.notes.beats import Beats
from mirost.pictures.roll import compare, draw_roll
from mirost.pictures.spectrogram import LOWEST, ROWS_PER_NOTE, spectrogram

AMBER, PINK = (255, 193, 94), (255, 77, 126)


def pixels(path, colour):
    return int((np.array(Image.open(path).convert("RGB")) == colour).all(axis=2).sum())


def test_notes_are_hit_false_or_missed_by_their_onsets():
    reference = Notes([(0, 1, 60), (1, 2, 62), (2, 3, 64)])
    groups = compare(reference, Notes([(0.04, 0.2, 60), (1.06, 2, 62), (2, 3, 76)]))
    found = {kind: notes.midi.tolist() for kind, notes in groups.items()}
    assert found == {"hit": [60], "false": [62, 76], "missed": [62, 64]}


@pytest.mark.parametrize("columns", [10, 1000])
def test_a_click_of_one_pitch_keeps_its_place_in_the_spectrogram(columns):
    axis, values = np.arange(20.0, 4000, 2), np.zeros((1990, 1000))
    values[axis == 440, 700] = 1
    whole = Spectra(values, axis, "Hz", times=5 + 0.01 * np.arange(1000))
    levels, start, step = spectrogram((whole[n : n + 77] for n in range(0, 1000, 77)), columns)
    ((row, column),) = np.argwhere(levels)
    assert LOWEST + row // ROWS_PER_NOTE == 69 and levels.shape[1] <= 2 * columns
    assert start + column * step == pytest.approx(12, abs=step / 2)


def test_a_reference_turns_wrong_notes_pink(run, song):
    plain, marked, wrong = (song.with_name(name) for name in ("song.roll.png", "b.png", "w.tsv"))
    mirost.save(Notes((on, off, midi + 1) for on, off, midi, _ in TUNE), wrong)
    assert run("transcribe", song, "--plot").exit_code == 0
    assert run("transcribe", song, "--plot", marked, "--reference", wrong).exit_code == 0
    assert pixels(plain, AMBER) > 5000 and pixels(plain, PINK) == 0
    assert pixels(marked, PINK) > 5000 > 5 * pixels(marked, AMBER)


def test_parts_drums_bends_pedal_and_bars_each_show(tmp_path):
    def drawn(notes):
        dark = Spectra(np.zeros((2, 60)), np.array([100, 200]), "Hz", times=np.arange(60) / 10)
        draw_roll(tmp_path / "a.png", notes, iter([dark]), "")
        return np.array(Image.open(tmp_path / "a.png").convert("RGB"))

    plain = drawn(TUNE)
    for more in ({"bend": [[(0, -2), (0.3, 0)]] * 15}, {"beats": Beats.steady(90, 0.3, 5)}):
        assert (drawn(TUNE.replace(**more))[60:] != plain[60:]).any(axis=2).sum() > 1000
    with_pedal = drawn(TUNE.replace(pedal=[(1, 3)]))
    band = drawn(TUNE.replace(part=["voice", "bass", "drums"] * 5))
    assert len(with_pedal) > len(plain) and (with_pedal == (170, 179, 207)).all(axis=2).sum() > 2000
    for colour in ((240, 84, 156), (184, 255, 227)):
        assert (band == colour).all(axis=2).sum() > 1000
    assert not (band == AMBER).all(axis=2).any()


def test_a_batch_takes_references_by_stem_and_names_stay_text(run, song, tmp_path):
    shutil.copy(song, tmp_path / "$\\bad{ 歌$.flac")
    (tmp_path / "truth").mkdir()
    mirost.save(Notes([(1, 2, 30)]), tmp_path / "truth" / "song.tsv")
    result = run("transcribe", tmp_path, "-o", tmp_path / "out", "--reference", tmp_path / "truth")
    assert result.exit_code == 0 and result.stderr.count("Warning") == 1
    pink = {path.name[0]: pixels(path, PINK) > 0 for path in tmp_path.glob("out/*.roll.png")}
    assert pink == {"s": True, "$": False}


def test_the_reference_is_never_replaced(run, song):
    mirost.save(TUNE, truth := song.with_suffix(".mid"))
    before = truth.read_bytes()
    assert run("transcribe", song, "--reference", truth).exit_code == 2
    assert truth.read_bytes() == before


def test_faults_show_before_any_work(run, song, monkeypatch):
    assert run("transcribe", song, "--plot", song.with_name("a.wav")).exit_code == 2
    assert run("transcribe", song, "--reference", song.with_name("absent.tsv")).exit_code == 1
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "mirost[plot]" in run("transcribe", song, "--plot").stderr
    assert "mirost[plot]" in run("draw", "cost", "-o", song.with_name("a.png")).stderr
    assert list(song.parent.iterdir()) == [song]


@pytest.mark.parametrize("recipe", ["default", "ost"])
def test_a_cost_is_drawn_without_an_input(run, tmp_path, recipe):
    assert run("draw", "cost", "--recipe", recipe, "-o", tmp_path / "cost.png").exit_code == 0
    assert len(Image.open(tmp_path / "cost.png").getcolors(1 << 20)) > 200


def test_a_plan_names_the_notes_that_sound(run, song):
    output = song.with_name("plan.svg")
    assert run("draw", "plan", song, "--at", 0.9, "-o", output).exit_code == 0
    drawing = output.read_text()
    assert "<!-- D3 -->" in drawing and "<!-- E4 -->" in drawing and "<!-- F4 -->" not in drawing


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [("--at 60", 1, "before 60"), ("--at 1 --recipe plca", 2, "'ost' and 'learned'")],
)
def test_a_plan_that_does_not_exist_is_refused(run, song, words, code, cause):
    result = run("draw", "plan", song, "-o", song.with_name("plan.png"), *words.split())
    assert result.exit_code == code and cause in result.stderr
