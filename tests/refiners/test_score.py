import numpy as np
import pytest

import mirost
from mirost import Notes
from mirost.core.refining import Context
from mirost.errors import MirostWarning, RecipeError
from mirost.notes.beats import Beats
from mirost.notes.key import Key
from mirost.refiners import Quantize, Spelling, Staves, Voices


def played(rows, metre="4/4", tempo=100, rubato=0.0, jitter=0.0, touch=0.95, seed=0, **more):
    """A performance of rows of (position, value, midi), with its true beats."""
    position, value, midi = np.array(rows, float).T
    steady = Beats.steady(tempo, 1, 1 + (position.max() + 8) * 120 / tempo, metre)
    beats = Beats(steady.time + rubato * np.sin(steady.time), steady.number, metre)
    onset = beats.to_seconds(position) + np.random.default_rng(seed).normal(0, jitter, len(midi))
    offset = np.maximum(beats.to_seconds(position + touch * value), onset + 0.02)
    return Notes.from_columns(
        onset=onset, offset=offset, midi=midi, beats=beats, meant=position, length=value, **more
    )


def line(values, pitches=(60, 62, 64, 65, 67, 69, 71)):
    starts = np.cumsum([0, *values[:-1]])
    return list(zip(starts, values, np.resize(pitches, len(values)), strict=True))


def refined(notes, *stages):
    for stage in stages:
        notes = stage()(notes, Context())
    return notes


def engraved(notes):
    return refined(notes, Quantize, Staves, Voices)


RHYTHMS = {
    "4/4": [1, 0.5, 0.5, *[1 / 3] * 3, *[0.25] * 4, 0.75, 0.25, 1.5, 0.5, 1, 0.5, 1, 0.5, 2],
    "6/8": [0.5, 0.5, 0.5, 1, 0.5, *[0.25] * 6, 1.5, 0.75, 0.25, 0.5, 1.5],
    "2/2": [2, 1, 1, *[0.5] * 4, *[2 / 3] * 3, 3, 1],
}


@pytest.mark.parametrize("metre", RHYTHMS)
@pytest.mark.parametrize("seed", range(3))
def test_straight_and_triplet_beats_are_told_apart_under_rubato(metre, seed):
    notes = played(line(3 * RHYTHMS[metre]), metre, 80, rubato=0.2, jitter=0.012, seed=seed)
    notes = engraved(notes)
    np.testing.assert_allclose(notes.position, notes.meant, atol=1e-9)
    np.testing.assert_allclose(notes.value, notes.length, atol=1e-9)
    np.testing.assert_allclose(notes.onset, notes.beats.to_seconds(notes.meant))


def test_a_sequenced_file_keeps_even_its_finest_values():
    values = [0.875, 0.125, *[1 / 6] * 6, *[0.125] * 8, 0.25, 0.625, 0.125, *[0.5] * 8]
    notes = refined(played(line(4 * values)), Quantize)
    np.testing.assert_allclose(notes.position, notes.meant, atol=1e-9)


def test_three_against_two():
    rows = line([1 / 3] * 24, (72, 76, 79)) + line([0.5] * 16, (48, 55))
    notes = engraved(played(rows, tempo=70, jitter=0.008))
    np.testing.assert_allclose(notes.position, notes.meant, atol=1e-9)
    np.testing.assert_allclose(notes.value, notes.length, atol=1e-9)


def test_a_rolled_chord_stays_a_chord_and_an_arpeggio_does_not():
    roll = [(2 + step / 8, 2 - step / 8, pitch) for step, pitch in enumerate((48, 55, 64, 72))]
    arpeggio = [(4 + step / 8, 2 - step / 8, 36 + 4 * step) for step in range(16)]
    notes = refined(played([*line([1, 1]), *roll, *arpeggio, (6, 2, 60)]), Quantize)
    assert notes.position.tolist() == [0, 1, 2, 2, 2, 2, *np.arange(4, 6.1, 1 / 8)]


def test_a_crushed_note_is_a_grace_note_and_still_sounds_first():
    notes = played([*line([1] * 8, [72]), (3.92, 0.08, 74)], jitter=0.01)
    notes = engraved(notes)
    [grace] = np.flatnonzero(notes.value == 0)
    assert (notes.midi[grace], notes.position[grace]) == (74, 4)
    assert notes.onset[grace] < notes.offset[grace] <= notes.onset[grace + 1]


@pytest.mark.parametrize(
    ("midi", "signal", "graces"), [(72, object(), 0), (74, object(), 1), (72, None, 1)]
)
def test_a_note_that_was_heard_to_start_twice_is_printed_once(midi, signal, graces):
    notes = played([*line([1] * 8, [72]), (3.92, 0.08, midi)], touch=0.8)
    notes = Quantize()(notes, Context(signal=signal))
    assert (len(notes), np.sum(notes.value == 0)) == (8 + graces, graces)


def test_the_pedal_moves_with_the_chord_that_it_follows():
    notes = played(line([1] * 8), tempo=60)
    early = notes.onset - 0.06 * (notes.meant == 4)
    moved = refined(notes.replace(onset=early, pedal=[(early[4] + 0.02, 7.5)]), Quantize)
    assert moved.pedal[0, 0] == pytest.approx(moved.onset[4] + 0.02, abs=0.005)


def test_a_second_run_changes_nothing_and_new_beats_are_followed():
    stages = Quantize, Staves, Voices, Spelling
    once = refined(played(line([1, 0.5, 0.5, 2] * 4), jitter=0.01), *stages)
    assert refined(once, *stages) == once
    halved = Beats(once.beats.time[::2], once.beats.number[: len(once.beats.time[::2])])
    again = refined(once.replace(beats=halved), *stages)
    np.testing.assert_allclose(again.position, once.position / 2, atol=1e-9)


def test_without_beats_the_grid_is_plain():
    with pytest.warns(MirostWarning, match="no beats"):
        notes = refined(Notes([(0.51, 0.98, 60), (0.99, 1.5, 62)]), Quantize)
    assert notes.onset.tolist() == [0.5, 1]


def test_the_hands_are_followed_across_middle_c():
    tune, alberti = (72, 76, 79, 77, 76, 74), (60, 67, 64, 67)
    for shift in (0, -17):  # both hands above middle C, then both mostly below
        rows = np.array(line([1] * 16, tune) + line([0.25] * 64, alberti))
        rows[:, 2] += shift
        notes = refined(played(rows, hand=[1] * 16 + [2] * 64), Staves)
        assert np.mean(notes.staff == notes.hand) > 0.9


def test_staves_that_the_user_chose():
    notes = played(line([1] * 4, (40, 59, 60, 80)))
    assert Staves(split=60)(notes, Context()).staff.tolist() == [2, 2, 1, 1]
    assert refined(notes.replace(staff=[1, 1, 2, 2]), Staves).staff.tolist() == [1, 1, 2, 2]


def test_a_tune_and_the_parts_of_a_song_have_one_staff_each():
    assert set(refined(played(line([1] * 8)), Staves).staff) == {1}
    rows = [(at, 1, pitch) for at in range(8) for pitch in (36, 38, 55, 60, 64, 72)]
    parts = ["bass", "drums", "other", "other", "other", "voice"] * 8
    assert set(refined(played(rows, part=parts), Staves).staff) == {1}


def test_a_held_note_has_a_voice_of_its_own():
    notes = engraved(played([(0, 4, 76), *line([0.5] * 8, (60, 62, 64))], staff=1))
    assert notes.voice.tolist() == [2, 1, *[2] * 7]
    assert notes.value.tolist() == [0.5, 4, *[0.5] * 7]


def test_notes_that_the_pedal_holds_are_one_voice():
    rows = [
        (at / 2, 4 - at / 2, pitch) for at, pitch in enumerate((36, 43, 48, 52, 55, 52, 48, 43))
    ]
    notes = engraved(played(rows, staff=1))
    assert (set(notes.voice), set(notes.value)) == ({1}, {0.5})


@pytest.mark.parametrize("touch", [0.3, 0.7, 1.15])
def test_touch_does_not_change_the_values(touch):
    notes = engraved(played(line([1, 0.5, 0.5] * 4), touch=touch))
    assert notes.value.tolist() == notes.length.tolist()
    assert set(notes.voice) == {1}


def test_a_real_rest_is_kept():
    notes = engraved(played([(0, 1, 60), (2, 0.5, 62), (3.5, 0.4, 64), (5, 1, 65)]))
    assert notes.value.tolist() == [1, 1, 0.5, 1]


def test_voices_names_what_it_lacks():
    with pytest.raises(RecipeError, match="'quantize' and 'staves' before"):
        refined(Notes([(0, 1, 60)]), Voices)


@pytest.mark.parametrize(
    ("key", "pitches", "names"),
    [
        ("Eb", (63, 65, 67, 68, 70, 72, 74, 75), "Eb F G Ab Bb C D Eb"),
        ("F#", (66, 68, 70, 71, 73, 75, 77, 78), "F# G# A# B C# D# E# F#"),
        ("Gm", (67, 69, 70, 72, 74, 75, 78, 79), "G A Bb C D Eb F# G"),
        ("G#m", (68, 70, 71, 73, 75, 76, 79, 80), "G# A# B C# D# E F## G#"),
        ("C", (60, 65, 62, 63, 64, 65, 64, 63, 62, 65, 60), "C F D D# E F E Eb D F C"),
    ],
)
def test_spelling_follows_the_key_and_the_line(key, pitches, names):
    notes = played(line([1] * len(pitches), pitches), key=Key.parse(key))
    assert " ".join(refined(notes, Spelling).spelling) == names


def test_a_given_spelling_is_kept_while_it_fits_the_pitch():
    notes = played(line([1, 1], (66, 67)), spelling=["Gb", "Gb"])
    assert refined(notes, Spelling).spelling.tolist() == ["Gb", "G"]


def test_a_last_roll_that_starts_just_late_is_on_its_beat():
    roll = [(6.03 + step / 8, 2, pitch) for step, pitch in enumerate((45, 52, 60, 64, 69))]
    notes = refined(played([*line([0.5] * 12), *roll], "6/8", 74), Quantize)
    assert notes.position[-5:].tolist() == [6] * 5


def test_a_stray_overtone_does_not_break_a_rolled_chord():
    roll = [(2 + 0.067 * n, 4, midi) for n, midi in enumerate([45, 52, 60, 64, 69])]
    notes = mirost.Notes([(0, 1, 52), (1, 2, 56), *roll, (2.21, 2.4, 92)])
    placed = mirost.refine(notes.replace(beats=mirost.Beats.steady(60, 0, 4, "4/4")), ["quantize"])
    assert placed.position.tolist() == [0, 1] + [2] * 6
