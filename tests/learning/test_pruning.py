"""Narrowing a network's first layers."""

import numpy as np
import pytest

torch = pytest.importorskip("torch", reason="needs the extra 'train'")

from mirost.learning.learner import Lessons  # noqa: E402
from mirost.learning.network import Network  # noqa: E402
from mirost.learning.pruning import prune  # noqa: E402
from mirost.model.inputs import AXIS, NOTES  # noqa: E402


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize("own_cost", [False, True])
def test_channels_that_add_nothing_go_and_no_answer_changes(live, own_cost):
    torch.manual_seed(0)
    network = Network(8, live)
    network.take_cost(own_cost)
    heard = [*range(0, 28, 2), 29]
    unheard = np.setdiff1d(range(31), heard)
    with torch.no_grad():
        network.stem.weight.add_(0.01).unflatten(1, (9, -1))[..., unheard] = 0
        # Half of the inner channels repeat the other half, which can take over their weights.
        network.first[0].weight[4:] = network.first[0].weight[:4]
    batch = {"heard": torch.rand(2, 30, 2, len(AXIS)), "wanted": torch.zeros(2, 30, NOTES, 4)}
    batch |= {"carried": torch.rand(2, 30, NOTES)} if own_cost else {}
    before = network(batch["heard"], batch.get("carried"))

    prune(network, Lessons(lambda rng: batch), batch, steps=0, seed=0)
    assert (network.chosen.tolist(), len(network.first[0].bias)) == (heard, 4)
    after = network(batch["heard"], batch.get("carried"))
    torch.testing.assert_close(after, before, atol=1e-3, rtol=0)
