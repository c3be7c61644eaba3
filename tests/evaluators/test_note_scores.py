import json

import mir_eval
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tones import TUNE

import mirost
from mirost import Notes
from mirost.evaluators import Detailed, Multipitch, Transcription, detailed

MEASURES = {"Precision": "precision", "Recall": "recall", "F-measure": "f1"}
NOTE_SCORES = {
    theirs + suffix: f"{name}_{ours}"
    for suffix, name in (("", "onset_offset"), ("_no_offset", "onset"))
    for theirs, ours in (MEASURES | {"Average_Overlap_Ratio": "overlap"}).items()
}

notes = st.lists(
    st.tuples(st.integers(0, 60), st.integers(1, 30), st.integers(60, 62)), min_size=1, max_size=20
).map(lambda rows: Notes((on / 50, (on + length) / 50, midi) for on, length, midi in rows))


def stored_cases(shared_data, task):
    folder = shared_data / "formats/mir_eval" / task
    outputs = sorted(folder.glob("output*.json"))
    assert outputs
    for output in outputs:
        number = output.stem.removeprefix("output")
        pair = [mirost.read_notes(folder / f"{side}{number}.txt") for side in ("ref", "est")]
        yield pair, json.loads(output.read_text())


def test_mir_evals_stored_transcription_scores(shared_data):
    names = NOTE_SCORES | {
        f"{end}_{theirs}": f"any_pitch_{end.lower()}_{ours}"
        for end in ("Onset", "Offset")
        for theirs, ours in MEASURES.items()
    }
    for pair, stored in stored_cases(shared_data, "transcription"):
        found = Detailed()(*pair) | Transcription()(*pair)
        assert {key: found[names[key]] for key in stored} == pytest.approx(stored)


def test_mir_evals_stored_multipitch_scores(shared_data):
    for pair, stored in stored_cases(shared_data, "multipitch"):
        found = Multipitch()(*pair)
        for key, value in stored.items():
            name = key if key.startswith("Chroma") else f"multipitch {key}"
            assert found[name.lower().replace(" ", "_")] == pytest.approx(value), key


def test_mir_evals_stored_velocity_scores(shared_data, monkeypatch):
    """They were made by passing MIDI numbers as frequencies, so that neighbouring keys match."""

    def scores(pair):
        found = Detailed()(*pair)
        return {key: found["_velocity_".join(n.rsplit("_", 1))] for key, n in NOTE_SCORES.items()}

    cases = list(stored_cases(shared_data, "transcription_velocity"))
    for pair, stored in cases:
        assert scores(pair) == pytest.approx(stored, abs=0.002)
    monkeypatch.setattr(detailed, "midi_to_hz", lambda midi: midi.astype(float))
    for pair, stored in cases:
        # Where two matchings are as large, the overlap depends on the order of the file's rows.
        for key, value in scores(pair).items():
            assert value == pytest.approx(stored[key], abs=1e-3 if "Overlap" in key else 1e-9)


@given(notes, notes)
def test_the_quick_scores_equal_mir_evals(reference, estimate):
    quick, theirs = Transcription()(reference, estimate), Detailed()(reference, estimate)
    theirs |= {
        f"frame_{m}": Multipitch()(reference, estimate)[f"multipitch_{m}"]
        for m in MEASURES.values()
    }
    assert quick == pytest.approx({key: theirs[key] for key in quick})


def test_multipitch_files_score_as_in_mir_eval(tmp_path):
    random, loaded = np.random.default_rng(0), []
    for name, step in (("a.txt", 0.01), ("b.txt", 0.013)):
        rows = ([n * step, *random.uniform(200, 260, random.integers(4))] for n in range(80))
        (tmp_path / name).write_text("\n".join("\t".join(map(str, row)) for row in rows))
        loaded += mir_eval.io.load_ragged_time_series(tmp_path / name)
    with pytest.warns(UserWarning, match="Resampling"):
        theirs = mir_eval.multipitch.evaluate(*loaded)
    found = Multipitch()(*(mirost.read_notes(tmp_path / name) for name in ("a.txt", "b.txt")))
    assert 0 < found["multipitch_accuracy"] == pytest.approx(theirs["Accuracy"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("evaluator", [Transcription, Detailed, Multipitch])
@pytest.mark.parametrize("reference", [TUNE, Notes()])
def test_an_empty_estimate_scores_zero(evaluator, reference):
    found = evaluator()(reference, Notes())
    assert {value for key, value in found.items() if not key.endswith("error")} == {0}


def test_multipitch_takes_the_whole_midi_range():
    extremes = Notes([(0, 1, 0), (0, 1, 127)])
    assert Multipitch()(extremes, extremes)["multipitch_f1"] == 1
