import shutil
from pathlib import Path

import numpy as np
import pytest

from mirost.model.file import Model

torch = pytest.importorskip("torch")

from mirost.learning.chords.network import Chords  # noqa: E402

SOUNDFONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")


def test_the_graph_runs_what_torch_learnt_and_follows_a_transposition():
    model, channels = Model.load("chords"), torch.rand(9, 13, 12)
    odds = model.run(channels=channels.numpy())
    theirs = Chords.restored(model).eval()(channels[None])[0].detach()
    np.testing.assert_allclose(odds, theirs, atol=1e-3)
    higher = model.run(channels=channels.roll(5, -1).numpy())
    by_root = [one[:, :-1].reshape(5, -1, 12) for one in (odds, higher)]
    np.testing.assert_allclose(np.roll(by_root[0], 5, axis=2), by_root[1], atol=1e-3)


@pytest.mark.skipif(not (shutil.which("fluidsynth") and SOUNDFONT.exists()), reason="needs both")
def test_a_short_run_gives_a_model_that_the_command_takes(run, song, tmp_path):
    words = ["--task", "chords", "--soundfont", SOUNDFONT, "--clips", 2, "--steps", 2]
    assert run("train", *words, "-o", model := tmp_path / "mine.npz").exit_code == 0
    assert "beats a minute" in run("chords", song, "--set", f"refiners.chords.model={model}").stdout
