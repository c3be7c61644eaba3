"""Sequenced files go through MIDI, JSON and MusicXML, and are read back by mido and music21."""

import itertools
import tarfile

import mido
import numpy as np
import pytest
from sequencing import change, line, metre, save, struck_in_midi, struck_in_score, tempo, track

import mirost

METRES = [(4, 4), (3, 4), (2, 2), (5, 4), (6, 8), (7, 8), (9, 8), (5, 16)]


def random_file(path, seed):
    """Eight bars for a few players, who share channel numbers across two ports."""
    rng = np.random.default_rng(seed)
    signs = [METRES[n] for n in rng.integers(len(METRES), size=4).repeat(2)]
    lines = [0, *itertools.accumulate(4 * beats / unit for beats, unit in signs)]
    places = np.arange(0, lines[-1], 0.25)
    conductor = [(at, metre(*sign)) for at, sign in zip(lines, signs, strict=False)]
    conductor += [(at, tempo(int(rng.integers(60, 140)))) for at in [0, *rng.choice(places, 3)]]
    tracks = [track(*conductor)]
    for n in range(rng.integers(2, 6)):
        starts = [0, *places[1:][rng.random(len(places) - 1) < 0.3]]
        pitches = rng.integers(60, 72, len(starts)).tolist()
        events = [(0, mido.MetaMessage("midi_port", port=n % 2))]
        events += [(at, change(int(rng.integers(40, 80)), n // 2)) for at in (0, lines[5])]
        events += line(pitches, channel=n // 2, starts=starts, length=0.25)
        tracks.append(track(*events, name=f"Player {n}"))
    return save(path, *tracks)


def through_json(source, target):
    mirost.save(mirost.load(source), target.with_suffix(".json"))
    mirost.save(mirost.load(target.with_suffix(".json")), target)
    return target


@pytest.mark.parametrize("seed", range(8))
def test_every_note_keeps_its_part_program_bar_and_tempo(tmp_path, seed):
    wanted = struck_in_midi(given := random_file(tmp_path / "given.mid", seed))
    assert struck_in_midi(again := through_json(given, tmp_path / "again.mid")) == wanted
    opening = {note.part: note.program for note in reversed(wanted)}
    printed = [note._replace(program=opening[note.part]) for note in wanted]
    assert struck_in_score(through_json(again, tmp_path / "score.musicxml")) == printed


@pytest.mark.filterwarnings("ignore:MIDI has 15 channels")
@pytest.mark.parametrize("name", ["d_dm20.mid", "d_map09.mid"])
def test_so_do_a_bands_arrangements(shared_data, tmp_path, name):
    with tarfile.open(shared_data / "training/scores/freedoom.tar.xz") as archive:
        (given := tmp_path / name).write_bytes(archive.extractfile(f"freedoom/{name}").read())
    wanted, found = (
        sorted((note.bar, note.midi, note.program, note.metre, note.tempo) for note in notes)
        for notes in map(struck_in_midi, [given, through_json(given, tmp_path / "again.mid")])
    )
    assert found == wanted
