import mir_eval
import numpy as np
import pytest

from mirost import MirostError, Notes, read_notes
from mirost.comparing.scoring import mean_scores
from mirost.evaluators import Drums, Melody, Multipitch, Parts, Transcription
from mirost.notes.frames import PitchFrames


def notes_of(**parts):
    return Notes.join(
        Notes((onset, onset + 0.5, midi) for onset, midi in rows).replace(part=name)
        for name, rows in parts.items()
    )


def test_a_note_counts_only_in_its_own_part():
    truth = notes_of(voice=[(0, 60), (1, 62)], bass=[(0, 40)])
    found = notes_of(voice=[(0.08, 60)], bass=[(0, 40)], other=[(1, 62), (2, 50)])
    scores = Parts(onset_tolerance=0.1)(truth, found)
    assert (scores["voice_f1"], scores["bass_f1"], scores["voice_share"]) == (2 / 3, 1, 0.25)
    assert Parts()(truth, found)["voice_f1"] == 0
    assert Parts(part="bass")(Notes([(0, 1, 40)]), found)["bass_f1"] == 1


def test_drums_count_by_kind_against_a_table_of_hits(tmp_path):
    rows = "onset\tdrum\n0\tkick\n0\tHi-Hat\n1\tsnare\n1.5\ttom\n2\tother\n3\t35\n"
    (tmp_path / "a.tsv").write_text(rows)
    found = notes_of(drums=[(0.04, 35), (0, 46), (1.06, 38), (2, 49)], bass=[(3, 36)])
    scores = Drums()(read_notes(tmp_path / "a.tsv"), found)
    assert (scores["drums_precision"], scores["drums_recall"]) == (2 / 3, 2 / 4)
    assert (scores["kick_f1"], scores["hihat_f1"], scores["tom_f1"]) == (2 / 3, 1, 0)
    (tmp_path / "a.tsv").write_text(rows + "4\tsnear\n")
    with pytest.raises(MirostError, match=r"line 8.*'snear'.*snare"):
        read_notes(tmp_path / "a.tsv")


def test_a_fast_roll_is_not_taken_for_a_pitch_track(tmp_path):
    (tmp_path / "a.csv").write_text("onset,drum\n" + "".join(f"{n / 20},38\n" for n in range(9)))
    notes = read_notes(tmp_path / "a.csv")
    assert (notes.midi.tolist(), set(notes.part)) == ([38] * 9, {"drums"})


def test_the_melody_agrees_with_mir_eval_and_follows_bends():
    times = np.arange(300) / 100
    hertz = np.where(times < 2, 440 * 2 ** (0.4 / 12), 0)
    truth = PitchFrames(times, [one[one > 0] for one in hertz[:, None]])
    found = notes_of(voice=[(0, 69), (0.5, 57), (2, 60)], other=[(0, 80)])
    line = np.select([times < 0.5, times < 1, times < 2, times < 2.5], [440, 220, 0, 261.63])
    scores = Melody()(truth, found)
    for name, score in mir_eval.melody.evaluate(times, hertz, times, line).items():
        assert scores[name.lower().replace(" ", "_")] == pytest.approx(score)
    assert scores["in_tune"] == 0
    assert Melody()(truth, found.replace(bend=[[(0, 0), (0.5, 0.5)]] * 4))[
        "in_tune"
    ] == pytest.approx(0.6, abs=0.03)


@pytest.mark.parametrize("evaluator", [Transcription(), Multipitch(), Melody()])
def test_drums_are_no_pitches(evaluator):
    tune = notes_of(other=[(0, 30)])
    assert evaluator(tune, Notes.join([tune, notes_of(drums=[(0, 36)])])) == evaluator(tune, tune)


def test_a_mean_is_over_the_files_that_have_the_score():
    assert mean_scores([{"a": 1}, {"a": 0, "b": 0.5}]) == {"a": 0.5, "b": 0.5}
