import band
import mir_eval
import numpy as np
import pytest
from pieces import drummer, piece
from tones import RATE, render

import mirost
from mirost import Beats, Context, MirostError, MirostWarning, Notes, RecipeError
from mirost.model.file import Model
from mirost.refiners import FindBeats
from mirost.refiners.beats.accents import hear_accents
from mirost.refiners.beats.attacks import NO_ATTACKS, find_attacks
from mirost.refiners.beats.clicks import keeps_to_a_grid
from mirost.refiners.beats.events import Events
from mirost.refiners.beats.pulse import _best_less_distance


def find(notes, **options):
    return FindBeats(**options)(notes, Context()).beats


def f_measures(true, found):
    pairs = (true.time, found.time), (true.downbeats, found.downbeats)
    return min(mir_eval.beat.f_measure(*pair) for pair in pairs)


@pytest.mark.parametrize(("metre", "tempo"), [("4/4", 104), ("3/4", 132), ("6/8", 66)])
@pytest.mark.parametrize("rubato", [0, 0.2])
def test_finds_beats_bars_and_metre(metre, tempo, rubato):
    notes, true = piece(metre, tempo, rubato=rubato)
    found = find(notes)
    assert f_measures(true, found) > 0.95
    assert str(found.metre) == metre


def test_exact_notes_give_exact_beats_and_do_not_move():
    notes, true = piece("3/4", 117)
    refined = FindBeats()(notes, Context())
    assert refined.replace(beats=None) == notes
    assert refined.beats.time == pytest.approx(true.time, abs=1e-6)


def test_a_pickup_is_counted_back_from_the_first_downbeat():
    notes, true = piece("3/4", 120)
    found = find(notes[notes.onset > true.time[2] - 0.01])
    assert found.number[:5].tolist() == [3, 1, 2, 3, 1]


def test_a_long_piece_has_no_seams():
    notes, true = piece("4/4", 104, bars=120, rubato=0.1)
    assert f_measures(true, find(notes)) > 0.99


def test_drums_alone_have_their_snare_on_two_and_four():
    notes, true = drummer()
    found = find(notes)
    assert (found.time, found.metre) == (pytest.approx(true.time), true.metre)
    assert set(
        found.number[np.isin(found.time.round(3), notes.onset[notes.midi == 38].round(3))]
    ) == {2, 4}


def test_the_sweeps_find_what_trying_every_change_of_tempo_does():
    rng = np.random.default_rng(0)
    values, places = rng.normal(0, 3, (5, 30)), np.cumsum(rng.random(30))
    options = values[:, None] - np.abs(places - places[:, None])
    best, where = _best_less_distance(values, places)
    assert best == pytest.approx(options.max(axis=2))
    assert (where == options.argmax(axis=2)).all()


def test_from_sound():
    notes, true = piece("3/4", 126, bars=8)
    recipe = {"extends": "default", "refiners": ["beats"]}
    found = mirost.transcribe(render(notes, 16_000), sample_rate=16_000, recipe=recipe)
    assert f_measures(true, found.beats) > 0.9


def test_attacks_are_found_where_there_is_no_pitch_whatever_the_blocks():
    times, rng = 0.5 + 0.37 * np.arange(12), np.random.default_rng(0)
    age = np.arange(5 * RATE)[:, None] / RATE - times
    sound = rng.normal(0, 0.1, len(age)) * (0.003 + np.exp(-30 * np.abs(age)).sum(1, where=age > 0))
    spectra = mirost.spectra(sound, sample_rate=RATE)
    attacks = find_attacks([spectra])
    assert attacks[:, 0] == pytest.approx(times, abs=0.025)
    assert find_attacks([spectra[:50], spectra[50:]]) == pytest.approx(attacks, abs=1e-5)


@pytest.fixture(scope="module")
def band_spectra():
    return mirost.spectra(band.play(*band.PARTS), sample_rate=RATE)


def test_a_bands_beats_and_downbeats_are_heard_in_its_sound(band_spectra):
    time, beat, downbeat = hear_accents(Model.load("accents"), [band_spectra]).T
    true = band.START + band.BEAT * np.arange(4 * band.BARS)
    assert np.interp(true, time, beat).min() > np.interp(true + band.BEAT / 2, time, beat).max()
    assert np.interp(true, time, downbeat).reshape(-1, 4).mean(axis=0).argmax() == 0


def test_accents_depend_neither_on_the_blocks_nor_on_the_gain(band_spectra):
    model = Model.load("accents")
    quiet = mirost.spectra(band.play(*band.PARTS) / 100, sample_rate=RATE)
    blocks = [quiet[:7], quiet[7:200], quiet[200:]]
    whole = hear_accents(model, [band_spectra])
    assert hear_accents(model, blocks, jobs=2) == pytest.approx(whole, abs=0.05)
    assert whole[:, 0] == pytest.approx(band_spectra.times)


def test_other_front_ends_have_no_accents():
    spectra = mirost.spectra(band.play("drums"), sample_rate=RATE, recipe="ost")
    assert not len(hear_accents(Model.load("accents"), [spectra]))


def test_a_steady_beat_does_not_follow_four_bars_of_off_beats():
    notes, true = drummer(bars=24)
    late = (notes.onset >= true.time[32] - 0.01) & (notes.onset < true.time[48] - 0.01)
    half = late * (notes.midi != 42) * np.diff(true.time)[0] / 2
    found = find(notes.replace(onset=notes.onset + half, offset=notes.offset + half))
    assert found.time == pytest.approx(true.time, abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_a_passage_to_a_click_is_told_from_one_in_rubato(seed):
    random = np.random.default_rng(seed)
    steps = np.sort(random.choice(96, 60, replace=False))
    clicked = steps / 4 + random.normal(0, 0.015, 60)
    free = 24 + steps / 4 + 0.4 * np.sin(steps / 8)
    onset = np.r_[clicked, free]
    rows = np.column_stack([onset, onset + 0.2, np.full((120, 2), 60)])
    on_grid = keeps_to_a_grid(Events.gather(rows, rows[:0], NO_ATTACKS))
    assert on_grid[:55].all() and not on_grid[-55:].any()


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_tempo_settles_half_or_double(factor):
    notes, _ = piece("4/4", 100)
    assert find(notes, tempo=95 * factor).tempo == pytest.approx(100 * factor, rel=0.02)


@pytest.mark.parametrize("metre", ["2/4", "2/2", "5/4", "7/8", "1/4"])
def test_a_metre_is_obeyed(metre):
    notes, true = piece(metre, 110)
    # With one beat in a bar, nothing tells a tempo from its half.
    found = find(notes, metre=metre, tempo=110 if metre == "1/4" else None)
    assert str(found.metre) == metre
    assert found.number.max() == true.metre.beats
    assert f_measures(true, found) > 0.9


def test_beats_that_the_notes_have_are_kept_unless_an_option_contradicts_them():
    notes, true = piece("3/4", 120)
    mine = Beats(true.time + 0.01, np.arange(len(true)) % 4 + 1)
    notes = notes.replace(beats=mine)
    assert find(notes) == find(notes, tempo=115) == find(notes, metre="4/4") == mine
    assert find(notes, metre="2/2").number.max() == 2
    assert find(notes, metre="3/4") == Beats(mine.time, true.number, "3/4")
    assert find(notes, tempo=240).tempo == pytest.approx(240, rel=0.02)


def test_a_file_gives_the_times_and_what_it_lacks_is_found(tmp_path):
    notes, true = piece("6/8", 66)
    path, time = tmp_path / "beats.tsv", true.time.round(3)
    np.savetxt(path, time)
    assert find(notes, file=path) == Beats(time, true.number, "6/8")
    np.savetxt(path, np.c_[time, 3 - true.number])
    assert find(notes, file=path) == Beats(time, 3 - true.number, "6/8")
    assert find(Notes(), file=path) == Beats(time, 3 - true.number, "2/4")


def test_notes_at_random_times_mostly_get_a_warning_and_a_plain_grid():
    plain = 0
    with pytest.warns(MirostWarning, match="No pulse") as warned:
        for rng in map(np.random.default_rng, range(8)):
            onset, midi = np.cumsum(0.05 + rng.exponential(0.4, 150)), rng.integers(48, 84, 150)
            notes = Notes.from_columns(onset=onset, offset=onset + 0.5, midi=midi)
            grid = Beats.steady(80, onset[0], onset[-1], "3/4")
            plain += find(notes, tempo=80, metre="3/4") == grid
    assert len(warned) == plain >= 6


@pytest.mark.parametrize("pitches", [[], [60], [60, 64, 67]])
def test_too_few_notes_get_a_plain_grid(pitches):
    with pytest.warns(MirostWarning, match="plain grid of 120"):
        found = find(Notes((3, 4, midi) for midi in pitches))
    assert (found.time[0], found.number[0], found.tempo) == (3 if pitches else 0, 1, 120)


def test_whole_bars_are_counted_through_a_gap_of_39_hours():
    (first, before), (second, after) = piece("3/4", 120), piece("3/4", 120, start=39 * 3600.0)
    found = find(Notes.join([first, second]))
    assert found.time[: len(before)] == pytest.approx(before.time)
    assert found.time[-len(after) :] == pytest.approx(after.time)
    assert (np.diff(found.number) % 3 == 1).all()
    assert np.allclose(np.diff(found.time), 0.5, rtol=0.1)


def test_times_that_cannot_be_seconds_are_refused():
    with pytest.raises(MirostError, match="check that their times are in seconds"):
        find(Notes([(0, 1, 60), (1e9, 2e9, 60)]))


def test_a_metre_that_is_none_is_refused():
    with pytest.raises(RecipeError, match="'waltz' is no metre"):
        FindBeats(metre="waltz")


@pytest.mark.filterwarnings("ignore:No pulse")
@pytest.mark.parametrize("seed", range(12))
def test_any_notes_get_beats(seed):
    rng = np.random.default_rng(seed)
    size = rng.choice([4, 5, 9, 40])
    onset = np.cumsum(rng.choice([0, 0.04, 0.5, 0.5, 0.5, 1, 12], size)) - 1
    offset, midi = onset + rng.choice([0, 0.3, 50], size), rng.choice([0, 60, 127], size)
    notes = Notes.from_columns(onset=onset, offset=offset, midi=midi, velocity=seed % 2 * 127)
    found = find(notes, tempo=[None, 15, 400][seed % 3])
    assert ((np.diff(found.number) == 1) | (found.number[1:] == 1)).all()
    assert onset[0] - 0.1 <= found.time[0] <= onset[-1]


@pytest.mark.parametrize("part", ["solo", "comp"])
def test_a_bossa_that_was_played_to_a_click_has_no_odd_bar(shared_data, part):
    sound = shared_data / f"music/tab/00_BN1-129-Eb_{part}.ogg"
    found = mirost.transcribe(sound, recipe={"extends": "default", "refiners": ["beats"]}).beats
    assert str(found.metre) in ("4/4", "2/2")
    assert found.tempo * found.metre.beat_length == pytest.approx(129, rel=0.02)
    assert set(np.diff(np.flatnonzero(found.number == 1))) == {found.metre.beats}
