import os

import pytest
from tones import TUNE

import mirost
from mirost import Notes, read_notes


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("words", "output"),
    [
        ([], "song.mid"),
        (["--format", "TSV"], "song.tsv"),
        (["--set", "writer=csv"], "song.csv"),
        (["-o", "out"], "out/song.mid"),
        (["-o", "v1.2/"], "v1.2/song.mid"),
        (["-o", "new/a.MIDI", "--format", "mid"], "new/a.MIDI"),
    ],
)
def test_where_the_output_goes(run, song, words, output):
    assert run("transcribe", song, "--recipe", "ost", *words).exit_code == 0
    assert len(read_notes(output)) >= len(TUNE) - 2
    assert not [name for name in os.listdir(os.path.dirname(output) or ".") if name[0] == "."]


def test_an_excerpt_keeps_the_recording_s_times(run, song):
    mirost.transcribe(song)  # the whole, now in the cache, must not stand in for the part
    assert (
        run("transcribe", song, "--start", "0:01.9", "--end", "3.55", "-o", "a.json").exit_code == 0
    )
    found = read_notes("a.json")
    assert found == mirost.transcribe(song, start=1.9, end=3.55)
    assert found.onset.min() >= 1.85 and found.offset.max() <= 3.6
    played = Notes(note for note in TUNE if 1.9 < note.onset < 3.55)
    assert mirost.evaluate(played, found)["onset_recall"] == 1


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        (["song.flac", "--start", "3", "--end", "2"], 2, "not after the start"),
        (["song.flac", "--start", "soon"], 2, "as in 1:30.5"),
        (["song.flac", "--start", "1:00"], 1, "ends before 60 s"),
        (["song.flac", "-o", "a.tsv", "--format", "mid"], 2, "contradicts"),
        (["song.flac", "--format", "docx"], 2, "use one of"),
        ([".", "-o", "all.mid"], 2, "need a folder"),
        ([".", "-o", "song.flac"], 2, "need a folder"),
        (["-"], 2, "-o song.mid"),
        (["-", "-o", "a.mid"], 1, "Standard input is empty"),
        (["empty"], 1, "no recordings"),
    ],
)
def test_a_wrong_call_gets_its_cause_and_writes_nothing(run, song, words, code, cause):
    os.mkdir("empty")
    result = run("transcribe", *words)
    assert result.exit_code == code
    assert cause in result.stderr.splitlines()[-1]
    assert sorted(os.listdir()) == ["empty", "song.flac"]


def test_a_recording_named_like_its_output_is_not_replaced(run, song):
    sound = song.rename("song.mid").read_bytes()
    assert "also an input" in run("transcribe", "song.mid").stderr
    assert song.with_suffix(".mid").read_bytes() == sound
