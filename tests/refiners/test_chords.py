import jams
import mido
import mir_eval
import numpy as np
import ot
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from tones import render

import mirost
from mirost import Beats, Chords, Key, MirostError, Notes
from mirost.notes.harmony import QUALITIES, SHORTHANDS, Chord, fifths_of, name_at
from mirost.refiners.chords.fit import _ENTROPY, _carrying_cost

POP = ["Eb:maj", "C:min", "Ab:maj", "Bb:7", "Eb:maj", "G:maj", "F:min", "Bb:maj"]
RATE = 16_000


def played(labels):
    """A bar of 2 s for each chord, by mir_eval's reading of its label."""
    rows = []
    for bar, label in enumerate(labels):
        root, tones, bass = mir_eval.chord.encode(label)
        if root >= 0:
            rows.append((2 * bar, 2 * bar + 1.9, 36 + (root + bass) % 12, 85))
            keys = 55 + (root + np.flatnonzero(tones) - 55) % 12
            rows += [(t, t + 0.45, k, 65) for t in 2 * bar + np.arange(4) / 2 for k in keys]
    return Notes(rows).replace(beats=Beats.steady(120, 0, 2 * len(labels)))


def truth(labels):
    return Chords((2 * bar, 2 * bar + 2, label) for bar, label in enumerate(labels))


@pytest.mark.parametrize(
    "labels",
    [
        POP,
        ["D:min7", "G:7", "C:maj7", "B:hdim7", "E:7", "A:min"],
        ["D:maj", "D:sus4", "A:maj/3", "N", "B:min", "G:maj/5", "C#:dim", "D:sus2", "D:maj"],
        ["C:maj", "Ab:maj", "E:maj", "C:aug", "F:min", "F#:dim7", "G:maj", "C:maj"],
    ],
)
def test_the_chords_of_notes_are_named_and_spelt_for_the_key(labels):
    chords = mirost.refine(played(labels), ["key", "chords"]).chords
    assert chords.label == labels
    assert chords.start.tolist() == truth(labels).start.tolist()


def test_plain_triads():
    notes = played(["D:min7", "G:7", "G:sus4", "C:maj/3", "C:maj7"])
    found = mirost.refine(notes, [{"name": "chords", "triads": True}]).chords
    assert (found.label[:2], found.label[-1]) == (["D:min", "G:maj"], "C:maj")
    assert all(label.endswith((":maj", ":min")) for label in found.label)


@pytest.mark.parametrize("cents", [0, -40])
def test_a_recording_gets_its_chords_at_any_tuning(cents):
    found = mirost.run(render(played(POP), RATE, cents=cents), "chords", sample_rate=RATE)
    assert found.label[: len(POP)] == POP
    assert mirost.evaluate(truth(POP), found)["sevenths"] > 0.95


@pytest.mark.filterwarnings("ignore:No pulse")
@pytest.mark.parametrize("level", [0, 0.3])
def test_silence_and_beats_of_noise_have_no_chord(level):
    time = np.arange(8 * RATE) / RATE
    hits = level * np.random.default_rng(0).normal(size=len(time)) * np.exp(-25 * (time % 0.5))
    assert mirost.run(hits, "chords", sample_rate=RATE).label == ["N"]


def test_the_transport_is_the_entropic_optimum():
    rng = np.random.default_rng(0)
    shares, costs = rng.dirichlet(np.ones(12)), rng.random((12, 3))
    wanted = ot.sinkhorn2(shares, np.full(3, 1 / 3), costs, _ENTROPY)
    assert _carrying_cost(shares[:, None], costs[None]) == pytest.approx(wanted, abs=0.002)


def test_a_researchers_cost_decides():
    def a_tone_higher(source, target):
        return 3.0 * ((target - source[:, None]) % 12 != 2)

    refiner = {"name": "chords", "cost": a_tone_higher}
    assert mirost.refine(played(["C:maj", "A:min"]), [refiner]).chords.label == ["D:maj", "B:min"]
    by_name = {"name": "chords", "cost": {"name": "quadratic", "scale": "linear"}}
    assert len(mirost.refine(played(POP), [by_name]).chords)


@given(
    st.integers(-7, 12),
    st.sampled_from(sorted(SHORTHANDS.keys() & mir_eval.chord.QUALITIES.keys() - {"", "maj11"})),
    st.integers(-7, 7),
    st.booleans(),
    st.integers(-12, 12),
)
def test_a_moved_chord_has_the_moved_tones(fifths, shorthand, sharps, minor, semitones):
    chord = Chord(name_at(fifths), shorthand)
    moved = chord.in_key(Key(sharps, minor), semitones)
    before, after = (mir_eval.chord.encode(str(one)) for one in (chord, moved))
    assert (before[0] + semitones) % 12 == after[0] and (before[1] == after[1]).all()
    assert -7 <= fifths_of(moved.root) <= 11


def test_the_vocabulary_is_hartes():
    for name, steps in QUALITIES.items():
        assert np.flatnonzero(mir_eval.chord.QUALITIES[name]).tolist() == list(steps)


@pytest.mark.parametrize("extension", [".mid", ".json", ".jams", ".musicxml", ".lab"])
def test_chords_survive_every_format(tmp_path, extension):
    labels = ["Eb:maj7", "N", "F:min7/b3", "Bb:7"]
    notes = played(labels).replace(chords=truth(labels), key="Eb")
    mirost.save(notes, path := tmp_path / f"x{extension}")
    assert mirost.load(path, Chords) == truth(labels)


def test_other_programs_read_the_chords(tmp_path):
    notes = played(POP).replace(chords=truth(POP))
    for name in ("x.lab", "x.jams", "x.mid"):
        mirost.save(notes, tmp_path / name)
    assert mir_eval.io.load_labeled_intervals(str(tmp_path / "x.lab"))[1] == POP
    assert [one.value for one in jams.load(str(tmp_path / "x.jams")).annotations["chord", 0]] == POP
    markers = [one.text for one in mido.MidiFile(tmp_path / "x.mid") if one.type == "marker"]
    assert markers == [f"Chord {label}" for label in [*POP, "N"]]


def test_the_command_prints_a_chart_and_transposes(run, tmp_path):
    mirost.save(played(POP), path := tmp_path / "x.mid")
    lines = run("chords", path, "--transpose", -1).stdout.splitlines()
    assert lines[0] == "D major, 4/4, 120 beats a minute"
    bars = [bar.strip() for line in lines[2:] for bar in line.split("|")[1:-1]]
    assert bars == [f"{one} / / /" for one in ("D", "Bm", "G", "A7", "D", "F#", "Em", "A")]


def test_a_folder_is_written_scored_and_tuned(run, tmp_path):
    for name in "ab":
        soundfile.write(tmp_path / f"{name}.flac", render(played(POP[:4]), RATE), RATE)
        mirost.save(truth(POP[:4]), tmp_path / f"{name}.chords.lab")
    assert run("chords", tmp_path, "-o", tmp_path / "out", "--format", "jams", "-j1").exit_code == 0
    assert not jams.load(str(tmp_path / "out/a.jams")).search(namespace="note_midi")
    scored = run("evaluate", tmp_path / "a.chords.lab", tmp_path / "out/a.jams").stdout.split()
    assert scored[1] == "majmin" and float(scored[-4]) > 0.9
    grid = {"refiners.chords.triads": [True, False]}
    best, _ = mirost.tune(tmp_path, grid, recipe="chords", metric="sevenths", jobs=1)
    assert best.settings == {"refiners.chords.triads": False}


@pytest.mark.parametrize(
    "text",
    [
        "0 1.5 C\n1.5 3 A:min(9,11)/b3\n",
        "start;end;chord\r\n0;1,5;C\r\n1,5;3;A:min(9,11)/b3\r\n",
        "0,1.5,C\n1.5,3,A:min(9,11)/b3\n",
    ],
)
@pytest.mark.parametrize("name", ["x.lab", "x.csv"])
def test_a_list_as_people_save_it(tmp_path, text, name):
    (path := tmp_path / name).write_text(text)
    assert list(mirost.load(path, Chords)) == [(0, 1.5, "C"), (1.5, 3, "A:min(9,11)/b3")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("0 1 C\n1 2 Am7\n", "line 2.*Harte"), ("0 2 C\n1 3 G\n", "G lasts"), ("0 C\n", "no list")],
)
def test_a_wrong_list_is_refused(tmp_path, text, cause):
    (path := tmp_path / "x.lab").write_text(text)
    with pytest.raises(MirostError, match=cause):
        mirost.load(path)
