import lzma

import numpy as np
import pytest

from mirost.model import hands

torch = pytest.importorskip("torch")

from mirost.learning.hands import Network, train_hands  # noqa: E402


def test_numpy_computes_what_was_trained():
    rng = np.random.default_rng(0)
    onset = np.sort(rng.uniform(0, 10, 80))
    inputs = hands.describe(onset, onset + 0.5, rng.integers(30, 90, 80))[2]
    network = Network(inputs.shape[1])
    with np.load(hands.WEIGHTS) as file:
        network.load_state_dict({name: torch.from_numpy(file[name]) for name in file})
    expected = network(torch.from_numpy(inputs)[None])[0].detach()
    np.testing.assert_allclose(hands.log_odds(inputs), expected, rtol=1e-3, atol=1e-3)


def test_training_learns_an_easy_split(tmp_path):
    rows = [
        f"{piece}\tpiano\t{staff}\t{at}\t1\t{low + at % 5}"
        for piece in "abc"
        for at in range(100)
        for staff, low in ((1, 72), (2, 40))
    ]
    for corpus in ("lieder", "quartets"):
        text = "\n".join(["piece\tpart\tstaff\tposition\tvalue\tmidi", *rows])
        (tmp_path / f"{corpus}.notes.tsv.xz").write_bytes(lzma.compress(text.encode()))
    lines = []
    train_hands(tmp_path, tmp_path / "hands.npz", steps=20, report=lines.append)
    assert float(lines[-1].split()[-1]) > 0.95
    with np.load(tmp_path / "hands.npz") as ours, np.load(hands.WEIGHTS) as shipped:
        assert {n: ours[n].shape for n in ours} == {n: shipped[n].shape for n in shipped}
