import json

import numpy as np
import pytest
import soundfile
from tones import RATE, TUNE, render

import mirost
from mirost.evaluators import Oracle
from mirost.experiments import maps


@pytest.fixture
def reproduce(run, tmp_path):
    def reproduce(*words):
        result = run("reproduce", *words, "--json", "-o", tmp_path / "figure.svg")
        assert (tmp_path / "figure.svg").read_text().count("<path") > 10
        return json.loads(result.stdout)

    return reproduce


def test_fit_gives_the_papers_table(reproduce, run):
    found = reproduce("fit")
    for name, row in found["paper"].items():
        assert found["divergences"][name] == pytest.approx(row, abs=0.005)
    assert "134.32 (134.32)" in run("reproduce", "fit").stdout


def test_groups_beat_plca_under_both_mismatches(reproduce):
    found = reproduce("toy")
    for kind in ("shifted", "amplitudes"):
        chosen, random = found["errors"][kind], found["random"][kind]
        assert max(chosen["ost_g"], chosen["ost_eg"]) < chosen["plca"] / 10
        assert random["ost_eg"] < random["plca"] / 3


def test_the_beating_tone_pulls_plca_up_an_octave(reproduce):
    plca, _, _, best_ost_e = reproduce("note")["runs"]
    assert plca["slips_to"] == 62 and plca["kept"] < 0.8 < 0.95 < best_ost_e["kept"]


def test_note_takes_a_recording(run, tmp_path):
    soundfile.write(tmp_path / "a4.wav", render(mirost.Notes([(0.1, 1, 69)])), RATE)
    result = run("reproduce", "note", tmp_path / "a4.wav", "--midi", 69, "--json")
    assert min(one["kept"] for one in json.loads(result.stdout)["runs"]) > 0.85
    soundfile.write(tmp_path / "silent.wav", np.zeros(RATE), RATE)
    assert "silent" in run("reproduce", "note", tmp_path / "silent.wav").stderr


def test_maps_scores_the_second_half_with_the_options_it_reports(reproduce, song):
    mirost.save(TUNE, song.with_suffix(".tsv"))
    found = reproduce("maps", song.parent)
    assert list(found["mean"]) == ["plca", "plca_noise", "ost", "ost_noise", "ost_e", "ost_e_noise"]
    epsilon, entropy = found["options"]["song"]["ost_e"].values()
    recipe = {"extends": "ost_e", "cost": {"epsilon": epsilon}, "unmixer": {"entropy": entropy}}
    whole = mirost.unmix(song, recipe=recipe)
    assert found["mean"]["ost_e"] == Oracle()(TUNE, whole[len(whole) // 2 :])["oracle_f1"]


@pytest.mark.parametrize(("method", "target"), [("plca", 0.74), ("ost", 0.54), ("ost_e", 0.60)])
def test_maps_reaches_its_targets(shared_data, method, target):
    grid = {method: maps.METHODS[method]}
    winners = maps.pick_for_each_file(shared_data / "music/paper", grid, jobs=1)
    assert np.mean([row[method].test[maps.METRIC] for row in winners.values()]) >= target


@pytest.mark.parametrize(
    "recipe",
    "plca plca_noise ost_plain ost_noise ost_e ost_e_noise ost_g ost_eg ot_h ot_h_e".split(),  # noqa: SIM905
)
def test_each_of_the_papers_recipes_hears_a_note(recipe):
    excerpt = {"extends": recipe, "reader": {"start": 0.2, "end": 0.3}}
    found = mirost.unmix(render(mirost.Notes([(0, 1, 69)])), sample_rate=RATE, recipe=excerpt)
    assert found.names[found.values[:, 1].argmax()] == "A4"
