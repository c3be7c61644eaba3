import lzma

import numpy as np
import pytest

import mirost
from mirost.model.file import Model
from mirost.refiners.score import hands

torch = pytest.importorskip("torch")

from mirost.learning.train import restore  # noqa: E402


def test_the_graph_computes_what_was_trained():
    rng, model = np.random.default_rng(0), Model.load("hands")
    onset = np.sort(rng.uniform(0, 10, 80))
    inputs = hands.describe(onset, onset + 0.5, rng.integers(30, 90, 80))[2]
    expected = restore(model)(torch.from_numpy(inputs)[None])[0].detach()
    np.testing.assert_allclose(model.run(notes=inputs), expected, rtol=1e-3, atol=1e-3)


def test_training_learns_an_easy_split_and_the_refiner_takes_it(run, tmp_path):
    rows = [
        f"{piece}\tpiano\t{staff}\t{at}\t1\t{low + at % 5}"
        for piece in "abc"
        for at in range(100)
        for staff, low in ((1, 72), (2, 40))
    ]
    for corpus in ("lieder", "quartets"):
        text = "\n".join(["piece\tpart\tstaff\tposition\tvalue\tmidi", *rows])
        (tmp_path / f"{corpus}.notes.tsv.xz").write_bytes(lzma.compress(text.encode()))
    model = tmp_path / "hands.npz"
    result = run("train", "--task", "hands", "--scores", tmp_path, "--steps", 40, "-o", model)
    assert float(result.stderr.split()[-1]) > 0.95
    ours, shipped = (Model.load(one, "hands").weights for one in (model, "hands"))
    assert {n: ours[n].shape for n in ours} == {n: shipped[n].shape for n in shipped}
    notes = mirost.Notes([(n / 2, n / 2 + 0.5, low + n % 5) for n in range(20) for low in (40, 72)])
    staffed = mirost.refiners.Staves(model=model)(notes, mirost.Context())
    assert staffed.staff.tolist() == [2, 1] * 20
