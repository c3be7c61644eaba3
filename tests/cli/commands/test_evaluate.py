import json

import mido
import pytest
from tones import TUNE

import mirost


def test_folders_are_paired_by_stem_across_formats(run, tmp_path):
    for name in ("truth/a.tsv", "truth/b.jams", "truth/lonely.csv", "found/a.mid"):
        mirost.save(TUNE, tmp_path / name)
    mirost.save(mirost.Notes(), tmp_path / "found/b.json")
    result = run("evaluate", tmp_path / "truth", tmp_path / "found", "--json")
    scores = json.loads(result.stdout)
    assert {name: one["onset_f1"] for name, one in scores["files"].items()} == {"a": 1, "b": 0}
    assert scores["mean"]["onset_f1"] == 0.5 and "lonely" in result.stderr


def test_an_evaluators_options_can_be_set(run, tmp_path):
    mirost.save(mirost.Notes([(1, 2, 60)]), tmp_path / "a.tsv")
    mirost.save(mirost.Notes([(1.08, 2, 60)]), tmp_path / "b.tsv")
    call = ("evaluate", tmp_path / "a.tsv", tmp_path / "b.tsv")
    assert run(*call).stdout.split()[-4:] == ["mean", "0.000", "0.000", "0.958"]
    assert run(*call, "--set", "evaluator.onset_tolerance=0.1").stdout.split()[-3] == "1.000"
    assert run(*call, "--evaluator", "multipich").exit_code == 2


def test_tempo_on_another_track_and_the_pedal_on_request(run, tmp_path):
    keys = [
        mido.Message("control_change", control=64, value=127),
        mido.Message("note_on", note=60),
        mido.Message("note_off", note=60, time=480),
        mido.Message("control_change", control=64, value=0, time=480),
    ]
    mido.MidiFile(tracks=[keys, [mido.MetaMessage("set_tempo", tempo=10**6)]]).save(
        tmp_path / "a.mid"
    )
    mirost.save(mirost.Notes([(0, 2, 60)]), tmp_path / "b.tsv")
    call = ("evaluate", tmp_path / "a.mid", tmp_path / "b.tsv", "--json")
    means = [json.loads(run(*call, *flag).stdout)["mean"] for flag in ([], ["--pedal"])]
    assert [mean["frame_precision"] for mean in means] == [0.5, 1]


def test_activations_are_scored_too(run, song):
    notes, saved = song.with_suffix(".tsv"), song.with_suffix(".h5")
    mirost.save(TUNE, notes)
    run("unmix", song, "--recipe", "plca", "-o", saved)
    oracle = run("evaluate", song.parent, song.parent, "--evaluator", "oracle", "--json")
    assert json.loads(oracle.stdout)["mean"]["oracle_f1"] > 0.9
    assert run("evaluate", saved, saved, "--evaluator", "l1").stdout.split()[-1] == "0.000"
    assert "--evaluator oracle" in run("evaluate", notes, saved).stderr


@pytest.mark.parametrize(("estimate", "code"), [("missing.tsv", 2), (".", 1)])
def test_unpaired_paths_are_refused(run, tmp_path, estimate, code):
    assert run("evaluate", tmp_path, tmp_path / estimate).exit_code == code
