"""The network of notes with a gate, whose deep layers work only where notes may be."""

from __future__ import annotations

import functools

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from mirost.learning.cells import Cells, CellsInGraph
from mirost.learning.eight_bits import EightBits
from mirost.learning.examples import HEADS, LOUDNESS, OFFSET, ONSET, SOUNDING
from mirost.learning.layers import Convolution, stack
from mirost.learning.learner import Batch
from mirost.learning.network import Network, notes_loss
from mirost.model.file import Model
from mirost.model.inputs import AXIS

_OPEN = -2.5  # the gate's log odds above which a cell is picked
_ONSET_WEIGHT = 10  # a missed onset loses a whole note, and a missed frame hardly shows
_GATE_WIDTH = 32
# A cell that was not picked has the logit `_SILENT` for starting, ending and loudness. For sounding
# it has the gate's log odds less `_FAINTER`, since the gate also opens for starts and ends.
_SILENT, _FAINTER = -30.0, 2.0
_TRUST = 0.85  # the teacher's share in the targets; the labels have the rest
# A singer or a bass alone has few notes to learn from, and there the teacher is at its weakest.
_TRUST_IN_A_LINE, _LINE_WEIGHT = 0.3, 2.0


class Gated(Network):
    """After the first block, two small layers pick the cells in which a note may sound.

    The deep blocks run on those alone. A block's first layer hears every other cell as the first
    block left it, which is how it knows of a breath or of missing overtones. Its second layer hears
    a learned blank there. The profiles stay as they are, since learning them would double a step.
    """

    clips, crop = 5, 112
    in_bfloat16 = False
    teacher: Model | None = None

    def __init__(self, width: int = 32, live: bool = False) -> None:
        super().__init__(width, live)
        point = functools.partial(Convolution, size=(1, 1))
        self.gate = stack([point(width, _GATE_WIDTH), point(_GATE_WIDTH, 1, gain=0.1)])
        self.gate[1].bias.data.fill_(_OPEN - 0.5)
        self.blanks = nn.Parameter(torch.full((len(self.deep()), width), 0.01))
        self.long.requires_grad_(False)
        self.short.requires_grad_(False)
        # A cell is also picked for so many frames after the gate was open, and before it opens.
        self.spread = (2, 0) if live else (2, 1)

    @classmethod
    def taught_by(cls, teacher: Model) -> Gated:
        """A start with a dense model's weights, whose deep blocks learn to answer as that does."""
        dense, gated = (
            Network.restored(teacher),
            cls(len(teacher.weights[cls.widest]), teacher.live),
        )
        gated.take_cost("carried" in dense.fields)
        gated.load_state_dict(dense.state_dict(), strict=False)
        gated.teacher = teacher
        for layer in (gated.stem, gated.first[0], gated.second[0], gated.overview):
            layer.requires_grad_(False)
        with torch.no_grad():  # each blank starts as what its layer is given in a faint hiss
            hiss = 0.08 * torch.rand(1, 64, 2, len(AXIS)) + 0.02
            carried = hiss[:, :, 0, : len(gated.rows)] if "carried" in gated.fields else None
            x = gated.widen(gated.front(hiss, carried))
            for blank, (first, second) in zip(gated.blanks, gated.deep(), strict=True):
                inner = first(x).relu()
                blank[:] = inner.mean(dim=(0, 2, 3)) + 0.01
                x = (x + second(inner)).relu()
        return gated

    def take_cost(self, wanted: bool) -> None:
        learning = self.stem.weight.requires_grad
        super().take_cost(wanted)
        self.stem.requires_grad_(learning)

    @functools.cached_property
    def _plans(self) -> list[np.ndarray]:
        return [window.plan().flatten(1).numpy() for window in (self.long, self.short)]

    def transported(self, heard: Tensor) -> Tensor:
        windows = heard.flatten(0, 1).transpose(0, 1).contiguous().numpy()
        mass = (
            torch.from_numpy(one @ plan) for one, plan in zip(windows, self._plans, strict=True)
        )
        return torch.cat([one.view(*heard.shape[:2], len(self.rows), -1) for one in mass], dim=-1)

    def forward(self, heard: Tensor, carried: Tensor | None = None) -> Tensor:
        """Where the deep blocks did not run, the gate tells how faintly a note sounds.

        No note comes of that, but chords are heard in such traces.
        """
        gate, cells, logits = self._listen(heard, carried)
        passed_over = torch.full((*gate.shape, len(HEADS)), _SILENT)
        passed_over[..., SOUNDING] = gate - _FAINTER
        return passed_over.index_put(cells.places, logits)

    def loss(self, batch: Batch) -> Tensor:
        """The usual loss in the picked cells, and the gate's own in all."""
        wanted = self._targets(batch)
        gate, cells, logits = self._listen(batch["heard"], batch.get("carried"))
        anything = wanted[..., [ONSET, SOUNDING, OFFSET]].amax(dim=-1)
        lines = _single_lines(batch)[:, None, None].expand_as(gate)
        weights = 1 + _ONSET_WEIGHT * torch.where(lines, _LINE_WEIGHT, 1) * wanted[..., ONSET]
        guarding = functional.binary_cross_entropy_with_logits(gate, anything, weights)
        wanted, lines = wanted[cells.places], lines[cells.places]
        hearing = notes_loss(logits[~lines], wanted[~lines])
        hearing += _LINE_WEIGHT * notes_loss(logits[lines], wanted[lines])
        return hearing / gate.numel() + 0.2 * guarding

    def aside(self, batch: Batch) -> float:
        return 0.0

    def ask_teacher(self, batch: Batch) -> Tensor:
        """The dense model's probabilities, shaped as a batch's labels are."""
        assert self.teacher
        inputs = {"long": batch["heard"][:, :, 0], "short": batch["heard"][:, :, 1]}
        inputs |= {"carried": batch["carried"]} if "carried" in batch else {}
        answers = [
            self.teacher.run(**{name: one[clip].numpy() for name, one in inputs.items()}).T
            for clip in range(len(batch["heard"]))
        ]
        return torch.from_numpy(np.stack(answers))

    def _targets(self, batch: Batch) -> Tensor:
        if self.teacher is None:
            return batch["wanted"]
        taught = self.ask_teacher(batch)
        trust = torch.where(_single_lines(batch), _TRUST_IN_A_LINE, _TRUST)
        targets = torch.lerp(batch["wanted"], taught, trust[:, None, None, None])
        targets[..., LOUDNESS] = taught[..., LOUDNESS]  # the labels have it only at their onsets
        return targets

    def _listen(self, heard: Tensor, carried: Tensor | None) -> tuple[Tensor, Cells, Tensor]:
        """The gate's log odds, the cells that it picks, and their logits."""
        everywhere = self.widen(self.front(heard, carried)).permute(0, 2, 3, 1)
        hidden = functional.linear(everywhere, self.gate[0].weight, self.gate[0].bias)
        gate = hidden.relu_() @ self.gate[1].weight[0] + self.gate[1].bias
        cells = Cells(self._picked(gate))
        x, others, rectified = everywhere[cells.places], everywhere, everywhere.relu()
        for blank, (first, second) in zip(self._blanks(), self.deep(), strict=True):
            inner = cells.convolve_among(x, others, first).relu_()
            x, others = (x + cells.convolve(inner, blank, second)).relu_(), rectified
        return gate, cells, functional.linear(x, self.heads.weight, self.heads.bias)

    def _blanks(self) -> Tensor:
        """They stand for rectified values, whose 8 bits hold nothing below zero."""
        return self.blanks.abs()

    def _picked(self, gate: Tensor) -> Tensor:
        padded = functional.pad(gate.detach(), (0, 0, *self.spread), value=_SILENT)
        return padded.unfold(1, sum(self.spread) + 1, 1).amax(dim=-1) > _OPEN

    def context(self) -> tuple[int, int]:
        before, after = super().context()
        return before + self.spread[0], after + self.spread[1]

    def graph(self, typical: Batch) -> bytes:
        graph = EightBits()
        x = self.write_front(graph, typical)
        hidden = graph.convolve(x, self.gate[0], rectify=True)
        odds = graph.heads(hidden, self.gate[1])
        gate = graph.node("Reshape", odds, [1, 1, -1, len(self.rows)])
        after, before = self.spread
        pads = [after, 0, before, 0]
        gate = graph.node("MaxPool", gate, kernel_shape=[after + before + 1, 1], pads=pads)
        picked = graph.node("Greater", gate, np.float32(_OPEN))
        cells = CellsInGraph(graph, picked, Cells(self._picked(self.gate[1](hidden.exact)[:, 0])))

        everywhere, x = x, cells.pick(x)
        for depth, (first, second) in enumerate(self.deep()):
            others = graph.rectified_like(everywhere, x) if depth else everywhere
            inner = cells.convolve_among(x, others, first)
            x = graph.add(x, cells.convolve(inner, self._blanks()[depth], second), rectify=True)
        answers = graph.node("Sigmoid", graph.heads(x, self.heads))
        traces = graph.node("Sigmoid", graph.node("Sub", odds, np.float32(_FAINTER)))
        only_sounding = np.equal(HEADS, SOUNDING).astype(np.float32)[:, None]
        passed_over = graph.node("Mul", only_sounding, traces)
        return graph.answer(cells.scatter(answers, passed_over, len(HEADS)), len(self.rows))


def _single_lines(batch: Batch) -> Tensor:
    """Which clips have at most about one note at a time."""
    return batch["wanted"][..., SOUNDING].sum(dim=2).mean(dim=1) < 1.1
