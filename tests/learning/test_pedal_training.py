import numpy as np
import pytest
from tones import TUNE

import mirost
from mirost.model.file import Model

torch = pytest.importorskip("torch")

from mirost.learning.learner import Lessons  # noqa: E402
from mirost.learning.optimise import Optimiser  # noqa: E402
from mirost.learning.pedal.network import Pedal  # noqa: E402


def test_the_graph_runs_what_torch_learnt():
    torch.manual_seed(0)
    network = Pedal()
    reach, _ = network.context()
    cues = torch.randn(4, 2 * reach + 30, 106)
    down = cues[..., -1].roll(1, dims=1) > 0
    list(Optimiser(network, 40).run(Lessons(lambda _: {"cues": cues, "down": down.float()}), 0))
    model = Model(network.graph({}), network.context(), False, network.stored(), "pedal")
    odds = model.run(cues=cues[0].T.numpy())
    theirs = Pedal.restored(model)(cues)[0, reach:-reach].detach()
    np.testing.assert_allclose(odds, theirs, atol=1e-4)
    assert np.mean((odds > 0) == down[0, reach:-reach].numpy()) > 0.8


def test_a_short_run_gives_a_model_that_the_refiner_takes(run, song, tmp_path):
    mirost.save(TUNE.replace(pedal=[(0.5, 2)]), tmp_path / "played.mid")
    mirost.save(TUNE, tmp_path / "written.mid")
    model, size = tmp_path / "pedal.npz", ["--clips", 3, "--steps", 2]
    assert run("train", "--task", "pedal", "--scores", tmp_path, *size, "-o", model).exit_code == 0
    assert model.stat().st_size < 150_000
    ours, shipped = (Model.load(one, "pedal").weights for one in (model, "pedal"))
    assert {n: ours[n].shape for n in ours} == {n: shipped[n].shape for n in shipped}
    recipe = {"extends": "default", "refiners": [{"name": "pedal", "model": model}]}
    assert mirost.transcribe(song, recipe=recipe).pedal is not None
