"""The parts of training that replace torch's own must agree with them."""

import pytest

torch = pytest.importorskip("torch", reason="needs the extra 'train'")

from mirost.learning.cells import Cells  # noqa: E402
from mirost.learning.layers import Convolution  # noqa: E402
from mirost.learning.muon import Muon  # noqa: E402


@pytest.mark.parametrize("causal", [False, True])
def test_the_quick_gradients_are_torchs(causal):
    torch.manual_seed(0)
    layer, x = Convolution(4, 5, (2, 3), causal=causal), torch.randn(2, 4, 9, 11).requires_grad_()
    padded = torch.nn.functional.pad(x, (3, 3, layer.past, layer.future))
    plain = torch.nn.functional.conv2d(padded, layer.kernel(), layer.bias, dilation=(2, 3))
    ours, theirs = (
        torch.autograd.grad(y.square().sum(), [x, *layer.parameters()]) for y in (layer(x), plain)
    )
    torch.testing.assert_close(ours, theirs, atol=1e-3, rtol=1e-4)


@pytest.mark.parametrize("causal", [False, True])
@pytest.mark.parametrize("share", [0, 0.3, 1])
@pytest.mark.parametrize(
    ("convolve", "shape"), [(Cells.convolve, (4,)), (Cells.convolve_among, (2, 30, 88, 4))]
)
def test_a_convolution_on_cells_is_the_dense_one_with_stand_ins(causal, share, convolve, shape):
    torch.manual_seed(0)
    layer, picked = Convolution(4, 5, (8, 24), causal=causal), torch.rand(2, 30, 88) < share
    x, rest = torch.randn(int(picked.sum()), 4).requires_grad_(), torch.rand(shape).requires_grad_()
    cells = Cells(picked)
    dense = rest.expand(2, 30, 88, 4).index_put(cells.places, x).permute(0, 3, 1, 2)
    answers = convolve(cells, x, rest, layer), layer(dense).permute(0, 2, 3, 1)[picked]
    torch.testing.assert_close(*answers, atol=1e-4, rtol=1e-4)
    ours, theirs = (
        torch.autograd.grad(y.square().sum(), [x, rest, *layer.parameters()]) for y in answers
    )
    torch.testing.assert_close(ours, theirs, atol=0.02, rtol=1e-3)


@pytest.mark.parametrize("shape", [(8, 24), (24, 8)])
def test_muon_steps_as_torchs_does(shape):
    torch.manual_seed(0)
    weights = [torch.zeros(shape, requires_grad=True) for _ in range(2)]
    optimisers = Muon(weights[:1], 0.1, 0.1), torch.optim.Muon(weights[1:], 0.1, 0.1)
    for slope in torch.randn(3, *shape):
        for weight, optimiser in zip(weights, optimisers, strict=True):
            weight.grad = slope.clone()
            optimiser.step()
    torch.testing.assert_close(*weights, atol=0.01, rtol=0)
