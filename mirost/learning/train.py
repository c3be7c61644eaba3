"""A whole training run, for any task: lessons, optimisation with checkpoints, and export."""

from __future__ import annotations

import numpy as np
import torch

from mirost.errors import RecipeError
from mirost.learning.courses import COURSES
from mirost.learning.gated import Gated
from mirost.learning.learner import Batch, Learner, Lessons
from mirost.learning.network import Listener, Network
from mirost.learning.optimise import Optimiser
from mirost.learning.plan import Run, digest
from mirost.learning.song.lines import Lines
from mirost.model.file import Model, Task

CHECKPOINT_EVERY = 250  # steps
_FINE_TUNING_PACE, _MOVING_PACE = 0.15, 0.4  # the second is behind a new front-end or cost
_CALIBRATION_BATCHES = 12


def train(
    run: Run,
    *,
    steps: int,
    task: Task = "notes",
    width: int | None = None,
    gate: bool = False,
    start: Model | None = None,
    pace: float | None = None,
    jobs: int | None = None,
) -> Model:
    """Train a new network, or go on from `start`. Files in `run.work` make a second call resume.

    `pace` scales the learning rates. By default it is low where `start` knows the task already.
    """
    if jobs:
        torch.set_num_threads(jobs)
    seed = run.data.seed
    torch.manual_seed(seed)
    torch.set_flush_denormal(True)
    if COURSES[task].needs_scores and run.data.scores is None:
        raise RecipeError(f"The task {task} learns from scores; give --scores.")
    network = _with_gate(task, start, run) if gate else _network(task, start, width, run.ear.live)
    if isinstance(network, Network):
        network.take_cost(bool(run.ear.behind and run.ear.behind.cost))
    lessons = COURSES[task].lessons(network, run)

    pace = pace or _usual_pace(task, start, run)
    optimiser = Optimiser(network, steps, pace)
    known = start and [one.tobytes() for one in start.weights.values()]
    settings = run.data, run.ear.identity(), lessons.sources, steps, task, width, gate, pace, known
    checkpoint = run.work / f"checkpoint-{digest(*settings)}.npz"
    if checkpoint.exists():
        optimiser.resume(checkpoint)
        run.report(f"Resuming after step {optimiser.step}")
    losses = []
    for loss in optimiser.run(lessons, seed):
        losses.append(loss)
        if optimiser.step % CHECKPOINT_EVERY == 0 or optimiser.step == steps:
            optimiser.save(checkpoint)
            run.report(f"Step {optimiser.step} of {steps}: loss {np.mean(losses):.4f}")
            losses.clear()
    with torch.no_grad():
        if lessons.review:
            run.report(lessons.review())
        graph = network.graph(_typical(network, lessons, seed, min(steps, _CALIBRATION_BATCHES)))
    return Model(graph, network.context(), network.live, network.stored(), task, run.ear.behind)


def restore(model: Model) -> Learner:
    """The network that a model was exported from."""
    kind = Gated if "blanks" in model.weights else COURSES[model.task].network
    try:
        return kind.restored(model)
    except (KeyError, RuntimeError):
        raise RecipeError(f"This model lacks the weights of a network of {model.task}.") from None


def _network(task: Task, start: Model | None, width: int | None, live: bool) -> Learner:
    if start is None:
        options = {"width": width, "live": live}
        return COURSES[task].network(**{name: one for name, one in options.items() if one})
    if start.task == task:
        return restore(start)
    if (start.task, task) == ("notes", "lines") and not (start.live or start.behind):
        notes = restore(start)
        assert isinstance(notes, Network)
        return Lines.taught_by(notes)
    raise RecipeError(f"A model of {task} cannot go on from this model of {start.task}.")


def _with_gate(task: Task, start: Model | None, run: Run) -> Learner:
    if start is None or (task, start.task) != ("notes", "notes") or "blanks" in start.weights:
        raise RecipeError("--gate needs a model of notes that has no gate yet; give it in --from.")
    if (start.behind and start.behind.frontend) != (run.ear.behind and run.ear.behind.frontend):
        raise RecipeError("--gate keeps a model's front-end; train behind the recipe first.")
    return Gated.taught_by(start)


def _usual_pace(task: Task, start: Model | None, run: Run) -> float:
    if start is None or start.task != task:
        return 1.0
    return _MOVING_PACE if run.ear.behind and not start.behind else _FINE_TUNING_PACE


def _typical(network: Learner, lessons: Lessons, seed: int, count: int) -> Batch:
    """Inputs from which an 8-bit graph measures each layer's range."""
    if not isinstance(network, Listener):
        return {}
    rng = np.random.default_rng(seed)
    batches = [lessons.draw(rng) for _ in range(count)]
    return {name: torch.cat([batch[name] for batch in batches]) for name in network.fields}
