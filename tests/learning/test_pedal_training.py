import numpy as np
import pytest
from tones import TUNE

import mirost
from mirost.model.pedal import REACH, load_weights, log_odds

torch = pytest.importorskip("torch")

from mirost.learning.pedal.network import Network, fit  # noqa: E402
from mirost.learning.pedal.train import train_pedal  # noqa: E402


def test_numpy_runs_what_torch_learnt():
    cues = np.random.default_rng(0).normal(size=(4, 2 * REACH + 30, 70)).astype(np.float32)
    down = np.roll(cues[..., -1], 1, axis=1) > 0
    weights = {name: one.astype(np.float32) for name, one in fit(cues, down, 25, 0).items()}
    network = Network(70)
    network.load_state_dict({name: torch.from_numpy(one) for name, one in weights.items()})
    odds = log_odds(weights, cues[0].T)
    theirs = network(torch.from_numpy(cues))[0, REACH:-REACH].detach()
    np.testing.assert_allclose(odds, theirs, atol=1e-4)
    assert np.mean((odds > 0) == down[0, REACH:-REACH]) > 0.8


def test_a_short_run_gives_a_model_like_the_shipped_one(tmp_path):
    mirost.save(TUNE.replace(pedal=[(0.5, 2)]), tmp_path / "played.mid")
    mirost.save(TUNE, tmp_path / "written.mid")
    train_pedal(model := tmp_path / "pedal.npz", scores=tmp_path, clips=3, steps=2)
    assert model.stat().st_size < 150_000
    ours, shipped = ({k: v.shape for k, v in load_weights(*one).items()} for one in ([model], []))
    assert ours == shipped
