import json

import pytest
import soundfile
from tones import TUNE, render

import mirost
from mirost.frontends.stft import Stft

PLUGIN = """
import mirost

def count(reference, estimate):
    return {"count_error": abs(len(reference) - len(estimate))}

@mirost.hookimpl
def mirost_evaluators():
    return {"count": count}
"""


@pytest.fixture
def folder(tmp_path):
    """Two recordings: "a" is in tune, and "b" a semitone above its labels."""
    for name, cents in (("a", 0), ("b", 100)):
        mirost.save(TUNE, tmp_path / f"set/{name}.tsv")
        soundfile.write(tmp_path / f"set/{name}.wav", render(TUNE, 16_000, cents=cents), 16_000)
    return tmp_path / "set"


@pytest.fixture
def tune(run, folder):
    return lambda *words: run("tune", folder, "-j", 1, *words)


TUNINGS = ("--recipe", "plca", "--grid", "dictionary.tuning=466.2,440", "--evaluator", "oracle")


def test_only_the_picking_split_decides_and_the_winner_runs(tune, folder, tmp_path):
    winner = tmp_path / "best.yaml"
    found = json.loads(tune(*TUNINGS, "--json", "-o", winner).stdout)
    first, second = found["results"]
    assert found["files"] == {"pick": [str(folder / "a.wav")], "test": [str(folder / "b.wav")]}
    assert first["settings"] == {"dictionary.tuning": 440} and first["seconds"] > 0
    assert first["test"]["oracle_f1"] < 0.2 < 0.9 < second["test"]["oracle_f1"]
    assert (
        mirost.evaluate(TUNE, mirost.transcribe(folder / "a.wav", recipe=winner))["onset_f1"] > 0.8
    )


def test_a_second_folder_can_be_the_test_split(tune, folder):
    (folder / "held").mkdir()
    for path in folder.glob("a.*"):
        path.rename(folder / "held" / path.name)
    best = json.loads(tune(*TUNINGS, "--test", folder / "held", "--json").stdout)["results"][0]
    assert best["settings"] == {"dictionary.tuning": 466.2} and best["test"]["oracle_f1"] < 0.2


@pytest.mark.parametrize("evaluator", ["oracle", "transcription"])
def test_halves_are_scored_apart(run, song, evaluator):
    moved = [note._replace(midi=note.midi + (note.onset > 2.7)) for note in TUNE]
    mirost.save(mirost.Notes(moved), song.with_suffix(".tsv"))
    result = run("tune", song.parent, "--recipe", "plca", "--evaluator", evaluator)
    pick, test = map(float, result.stdout.split()[-3:-1])
    assert pick > 0.8 and test < 0.2 and "first half" in result.stderr


def test_recipes_skip_the_options_that_they_lack(tune):
    grid = ("--grid", "cost=harmonic,quadratic", "--grid", "cost.epsilon=1,30")
    result = tune("--recipe", "plca", "--recipe", "ost_e", *grid)
    rows = sorted(" ".join(line.split()[:-3]) for line in result.stdout.splitlines()[1:])
    assert rows == [
        "ost_e cost=harmonic cost.epsilon=1",
        "ost_e cost=harmonic cost.epsilon=30",
        "ost_e cost=quadratic",
        "plca -",
    ]


def test_a_plugins_error_is_minimised(tune, tmp_path):
    (tmp_path / "count.py").write_text(PLUGIN)
    words = ("--plugin", tmp_path / "count.py", "--evaluator", "count", "--json")
    found = json.loads(tune("--recipe", "plca", "--grid", "decoder.lowest=70,0", *words).stdout)
    assert found["results"][0]["settings"] == {"decoder.lowest": 0}


def test_the_second_run_reads_the_cache(tune, monkeypatch):
    tune(*TUNINGS)
    monkeypatch.setattr(Stft, "__call__", lambda *_: pytest.fail("analysed again"))
    assert tune(*TUNINGS).exit_code == 0


def test_what_fails_is_left_out_and_the_rest_is_kept(tune, folder):
    (folder / "c.wav").write_text("not sound")
    mirost.save(TUNE, folder / "c.tsv")
    result = tune("--recipe", "plca", "--recipe", "ot_h", "--set", "frontend.fmax=8000")
    assert result.exit_code == 1 and len(result.stdout.splitlines()) == 2
    assert "c.wav is left out" in result.stderr and "ot_h is left out" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--grid", "cost.epsilom=1,2"), "did you mean 'epsilon'"),
        (("--grid", "cost.epsilon=1,-2"), "cannot be -2"),
        (("--grid", "cost.epsilon"), "has no value"),
        (("--grid", "cost.epsilon=,"), "not valid YAML"),
        (("--metric", "onset_f"), "did you mean 'onset_f1'"),
        (("-o", "best.tsv"), "must end in .yaml"),
        ([f"--grid=unmixer.{key}={'1,' * 20}" for key in ("entropy", "group", "noise")], "8,000"),
    ],
)
def test_wrong_calls(tune, words, message):
    result = tune("--recipe", "ost_e", *words)
    assert result.exit_code == 2 and message in result.stderr


def test_a_cluster_gives_the_same_scores(tune):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        there = tune(*TUNINGS, "--json", "--cluster", cluster.scheduler_address)
    here, there = (json.loads(one.stdout)["results"] for one in (tune(*TUNINGS, "--json"), there))
    assert [one["test"] for one in there] == [one["test"] for one in here]
