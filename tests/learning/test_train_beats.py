"""Training the models of beats and keys, end to end and tiny."""

import lzma
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest
from pieces import drummer, piece

import mirost

torch = pytest.importorskip("torch", reason="needs the extra 'train'")

from mirost.learning import train  # noqa: E402
from mirost.learning.beats import corpus, hearing  # noqa: E402
from mirost.learning.beats.playing import as_pianist  # noqa: E402
from mirost.learning.plan import Data, Run  # noqa: E402
from mirost.model.file import Model  # noqa: E402


@pytest.fixture(scope="module")
def scores(tmp_path_factory):
    """One piece in D major at 120 a minute, in each of the corpus's forms."""
    folder = tmp_path_factory.mktemp("scores")
    notes, beats = piece(tempo=120, bars=40, tonic=2, start=0)

    def table(name, rows):
        lines = ["header", *("\t".join(map(str, row)) for row in rows)]
        (folder / f"{name}.tsv.xz").write_bytes(lzma.compress("\n".join(lines).encode()))

    for name in ("lieder", "quartets"):
        table(
            f"{name}.notes",
            [("a", "piano", 1, 1, 0, 2 * n[0], 2 * (n[1] - n[0]), n[2]) for n in notes],
        )
        table(f"{name}.bars", [("a", n, 4 * n, 4, "4/4", 2, 120) for n in range(42)])
    table("vienna.notes", [("a", 1, *n, 2 * n[0], 1, 1, 1, 1, "4/4", 2) for n in notes])
    band = notes[(notes.midi < 50) | (notes.midi > 70)].replace(beats=beats)
    for name, played in (("freedoom", band), ("groove", drummer(60)[0])):
        mirost.save(played, folder / "a_beat_4-4.mid")
        with tarfile.open(folder / f"{name}.tar.xz", "w:xz") as archive:
            archive.add(folder / "a_beat_4-4.mid", "a_beat_4-4.mid")
    return folder


def test_a_run_gives_weights_like_the_shipped_ones_and_resumes(scores, tmp_path):
    lines = []
    run = Run(Data(clips=0, scores=scores), tmp_path, report=lines.append)
    first, again = (train.train(run, steps=2, task="beats") for _ in range(2))
    assert lines[1:] == ["Resuming after step 2"]
    shipped = Model.load("beats").weights
    assert {k: v.shape for k, v in first.weights.items()} == {
        k: v.shape for k, v in shipped.items()
    }
    assert not np.allclose(*first.floats["embed.weight"], atol=0.01)
    for name, one in first.floats.items():
        assert np.isfinite(one).all() and np.array_equal(one, again.floats[name])

    first.save(model := tmp_path / "beats.npz")
    notes, _ = piece(tempo=100, bars=8, tonic=2, start=0)
    assert str(mirost.refiners.FindKey(model=model)(notes, mirost.Context()).key) == "D major"


def test_the_refiner_asks_the_model_that_it_is_given(tmp_path):
    """These are bare weights, as an earlier release wrote them, that never hear a pulse."""
    weights = dict(Model.load("beats").floats)
    weights["answer.bias"] = weights["answer.bias"].copy()
    weights["answer.bias"][:, -1] = -100
    np.savez(tmp_path / "deaf.npz", **weights)
    with pytest.warns(mirost.MirostWarning, match="No pulse"):
        mirost.refiners.FindBeats(model=tmp_path / "deaf.npz")(piece(tempo=100, bars=8)[0])


def test_rubato_moves_the_beats_with_the_notes(scores):
    (score,) = corpus.engraved(scores, "lieder")
    assert score.beats[:5, :2].tolist() == [[0, 1], [0.5, 2], [1, 3], [1.5, 4], [2, 1]]
    for seed in range(5):
        played = as_pianist(np.random.default_rng(seed), score)
        misses = np.abs(played.beats[:160, :1] - played.notes[:, 0]).min(axis=1)
        assert np.quantile(misses, 0.95) < 0.04


@pytest.fixture
def font():
    path = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
    if not (path.exists() and shutil.which("fluidsynth")):
        pytest.skip("needs fluidsynth and Debian's timgm6mb-soundfont")
    return path


def test_accents_are_labelled_where_they_sound_and_their_model_is_taken(
    run, scores, font, song, tmp_path
):
    words = ["--task", "accents", "--scores", scores, "--soundfont", font, "--clips", 4]
    assert run("train", *words, "--steps", 2, "-o", model := tmp_path / "mine.npz").exit_code == 0
    frames = np.concatenate(np.load(next(tmp_path.glob("mine.work/accents-*.npy"))), dtype=float)
    rise, beat = frames[:, 24:48].mean(axis=1), frames[:, -3]
    # A rise belongs to the later of its two frames.
    assert max(range(-5, 6), key=lambda late: np.roll(beat, late) @ rise) in (0, 1)
    assert "tempo" in run("beats", song, "--set", f"refiners.beats.accents={model}").stdout


def test_the_graph_of_accents_runs_as_torch_does():
    model, cues = Model.load("accents"), torch.rand(400, 96)
    before, after = model.context
    odds = train.restore(model)(cues[None])[0, before:-after].detach().numpy()
    assert model.run(cues=cues.numpy().T) == pytest.approx(odds.ravel(), abs=2e-3)


def test_rendered_clips_keep_their_own_times(scores, font, monkeypatch):
    monkeypatch.setattr(hearing, "CLIP", 5)
    (score,) = corpus.engraved(scores, "lieder")
    _, second = hearing.render(np.random.default_rng(0), [score, score], font)
    for found in (second.notes, second.attacks):
        assert np.abs(score.beats[1:8, :1] - found[:, 0]).min(axis=1).max() < 0.03


def test_the_graph_runs_the_network_as_torch_does():
    model = Model.load("beats")
    features = np.random.default_rng(0).normal(0, 0.5, (20, 2, 261)).astype(np.float32)
    logits = train.restore(model)(torch.from_numpy(features)).detach().numpy()
    assert model.run(features=features) == pytest.approx(logits, abs=2e-3)
