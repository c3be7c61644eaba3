"""Training, end to end and tiny."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
from tones import RATE, TUNE, render

import mirost

torch = pytest.importorskip("torch", reason="needs the extra 'train'")

from mirost.frontends.pitch import Pitch  # noqa: E402
from mirost.learning import train  # noqa: E402
from mirost.learning.ear import Ear  # noqa: E402
from mirost.learning.examples import FRAMES, ONSET, SOUNDING, make_example  # noqa: E402
from mirost.learning.gated import Gated  # noqa: E402
from mirost.learning.network import Network  # noqa: E402
from mirost.learning.plan import Data, Run  # noqa: E402
from mirost.learning.shards import note_lessons  # noqa: E402
from mirost.learning.train import restore  # noqa: E402
from mirost.model.file import Model  # noqa: E402

SOUNDFONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")


@pytest.fixture
def small_batches(monkeypatch):
    """Enough to learn one tune from, in a quarter of the time."""
    for network in (Network, Gated):
        monkeypatch.setattr(network, "clips", 2)
        monkeypatch.setattr(network, "crop", 56)


def test_a_tiny_model_learns_and_a_recipe_can_name_it(run, song, tmp_path, small_batches):
    for name in ("piano_one", "piano_two"):
        (folder := tmp_path / "samples" / name).mkdir(parents=True)
        for midi in range(36, 97, 12):
            tone = render(mirost.Notes([(0.1, 2, midi)]))
            soundfile.write(folder / f"{midi:03}_v01.wav", tone, RATE)
    mirost.save(TUNE, tmp_path / "scores" / "tune.mid")
    sources = ["--samples", tmp_path / "samples", "--scores", tmp_path / "scores"]
    # With half the steps and half the width, the model finds none of the notes yet.
    size = ["--clips", 32, "--steps", 400, "--width", 16, "--hold-out", "piano_two"]
    result = run("train", "-o", tmp_path / "tiny.npz", *sources, *size, "--jobs", 1)
    assert result.exit_code == 0
    assert "Loss on held-out instruments" in result.stderr
    (tmp_path / "tiny.yaml").write_text("extends: default\ncost: {model: tiny.npz}")
    notes = mirost.transcribe(song, recipe=tmp_path / "tiny.yaml")
    assert mirost.evaluate(TUNE, notes)["onset_f1"] > 0.5


def test_a_resumed_run_ends_with_the_same_weights(tmp_path, monkeypatch):
    monkeypatch.setattr(train, "CHECKPOINT_EVERY", 2)

    def trained(folder, report):
        run = Run(Data(clips=2), tmp_path / folder, Ear(Pitch(live=True), True), report=report)
        return train.train(run, steps=4, width=4)

    def interrupt(line):
        if line.startswith("Step"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        trained("broken", interrupt)
    lines = []
    resumed = trained("broken", lines.append)
    whole = trained("whole", lines.append)
    assert lines[0] == "Resuming after step 2"
    assert resumed.graph == whole.graph
    assert resumed.context == (45, 1)


def test_fine_tuning_learns_a_users_labels(run, song, tmp_path, small_batches):
    """This user leaves the bass out, which the shipped model would write."""
    melody = mirost.Notes(note for note in TUNE if note.midi >= 60)
    mirost.save(melody, song.with_suffix(".mid"))
    model = tmp_path / "out" / "mine.npz"
    # After 50 steps, the shipped model still writes every bass note.
    assert run("train", "--recordings", tmp_path, "--steps", 200, "-j1", "-o", model).exit_code == 0
    tuned = mirost.transcribe(song, recipe={"extends": "default", "cost": {"model": model}})
    assert mirost.transcribe(song).midi.min() < 60 <= tuned.midi.min()
    assert mirost.evaluate(melody, tuned)["onset_f1"] > 0.9


def test_an_earlier_releases_model_is_fine_tuned_and_takes_a_gate(run, song, tmp_path):
    mirost.save(TUNE, song.with_suffix(".mid"))
    paths = [Path(__file__).parents[1] / "stored/v1/model.npz"]
    for name, options in (("tuned", []), ("gated", ["--gate"]), ("again", [])):
        paths.append(tmp_path / f"{name}.npz")
        words = "--recordings", tmp_path, "--steps", 2, "-j1", "--from", paths[-2], "-o", paths[-1]
        assert run("train", *words, *options).exit_code == 0
    old, tuned, gated, again = (Model.load(path).floats for path in paths)
    assert 0 < np.abs(tuned["stem.weight"] - old["stem.weight"]).max() < 0.02
    assert "blanks" not in tuned and again["blanks"].shape == gated["blanks"].shape
    # Only the deep blocks learn from the dense teacher, and all layers from the user afterwards.
    np.testing.assert_array_equal(gated["stem.weight"], tuned["stem.weight"])
    assert not np.array_equal(again["stem.weight"], gated["stem.weight"])
    result = run("train", "--from", paths[-1], "--gate", "-o", tmp_path / "twice.npz")
    assert (result.exit_code, "no gate yet" in result.stderr) == (2, True)


def test_a_gates_teacher_labels_real_music(tmp_path):
    (folder := tmp_path / "backings").mkdir()
    soundfile.write(folder / "tune.flac", render(TUNE), RATE)
    network = Gated.taught_by(Model.load("dense"))
    network.crop = FRAMES
    lessons = note_lessons(network, Run(Data(clips=0, material=tmp_path), tmp_path / "work"))
    wanted = lessons.draw(np.random.default_rng(0))["wanted"][0].numpy()
    frames = np.rint((TUNE.onset + 0.1) * Pitch.rate / Pitch.hop).astype(int)
    assert wanted[frames, TUNE.midi - 21, SOUNDING].min() > 0.5
    assert wanted[..., ONSET].sum() == pytest.approx(len(TUNE), rel=0.25)


@pytest.mark.parametrize("name", ["default", "dense", "live"])
def test_the_8_bit_graph_agrees_with_its_float_weights(name):
    model = Model.load(name)
    heard = make_example(render(TUNE, Pitch.rate), [], Ear(Pitch(live=model.live), model.live))[
        "heard"
    ]
    heard = heard.astype(np.float32)
    with torch.no_grad():
        exact = restore(model)(torch.tensor(heard)[None])[0].sigmoid().permute(2, 1, 0).numpy()
    quick = model.run(long=heard[:, 0], short=heard[:, 1])
    for head in (ONSET, SOUNDING):
        likely = np.maximum(quick[head], exact[head]) > 0.1
        # Rounding to 8 bits moves the live model's onsets by 0.055, and all else by less.
        bound = 0.08 if (name, head) == ("live", ONSET) else 0.04
        assert np.abs(quick[head] - exact[head])[likely].mean() < bound


@pytest.mark.skipif(
    not (shutil.which("fluidsynth") and SOUNDFONT.exists()), reason="needs fluidsynth and TimGM6mb"
)
def test_a_soundfont_gives_instruments_in_tune(monkeypatch):
    from mirost.learning.synthesis import soundfonts

    section = soundfonts._Section("wind", (71, 73), range(60, 73, 6), (90,), 1.0)
    monkeypatch.setattr(soundfonts, "_SECTIONS", [section])
    instruments = list(soundfonts.load_soundfont(SOUNDFONT))
    assert [one.name for one in instruments] == ["TimGM6mb/71", "TimGM6mb/73"]
    for one in instruments:
        np.testing.assert_allclose([sample.pitch for sample in one.samples], [60, 66, 72], atol=0.2)
