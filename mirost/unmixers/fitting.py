"""Whether a recipe fits a model of notes: its front-end, its cost and its dictionary."""

from __future__ import annotations

import numpy as np

from mirost.core.problem import Problem
from mirost.errors import RecipeError
from mirost.model.behind import Behind, difference, entry_text, name_in, plan_of
from mirost.model.file import Model
from mirost.model.inputs import AXIS, LOWEST_NOTE, NOTE_HERTZ, NOTES

_REMEDY = "train one with 'mirost train --recipe', and name it in unmixer.model."


def model_for(problem: Problem, own: Model | None) -> Model:
    """The unmixer's `own` model, or else that of the cost `learned`, or else the default.

    It is refused unless it was trained behind the problem's front-end and cost.
    """
    model = own or _model_of_cost(problem) or Model.load("default")
    if model.behind:
        _check_frontend(model.behind, problem)
    elif not _same(problem.axis, AXIS):
        raise _refusal("the frontend 'pitch'", f"'{name_in(_entry(problem, 'frontend'))}'")
    _check_cost(model.behind, problem)
    return model


def rows_of(problem: Problem) -> np.ndarray | slice:
    """Which of the model's notes the dictionary asks for."""
    positions = problem.templates.positions
    matches = np.isclose(np.reshape(positions if positions is not None else 0, (-1, 1)), NOTE_HERTZ)
    if not matches.any(axis=1).all():
        raise RecipeError(
            f"This unmixer knows the notes {LOWEST_NOTE} to {LOWEST_NOTE + NOTES - 1} and "
            "follows the tuning by itself; keep the dictionary within them, at 440 Hz."
        )
    rows = matches.argmax(axis=1)
    return slice(None) if np.array_equal(rows, np.arange(NOTES)) else rows


def _model_of_cost(problem: Problem) -> Model | None:
    model = getattr(problem.cost, "model", None)
    return model if isinstance(model, Model) else None


def _check_frontend(behind: Behind, problem: Problem) -> None:
    if "frontend" in problem.recipe and (
        differing := difference(behind.frontend, _entry(problem, "frontend"))
    ):
        raise _refusal(f"the frontend {differing[0]}", differing[1])
    if not _same(problem.axis, behind.axis):
        trained = f"the frontend '{name_in(behind.frontend)}' on {len(behind.axis)} bins"
        raise _refusal(trained, f"these {len(problem.axis)} on another axis")


def _check_cost(behind: Behind | None, problem: Problem) -> None:
    """The cost `learned` is the model's own, and counts as none."""
    has_cost = problem.cost is not None and _model_of_cost(problem) is None
    given = _entry(problem, "cost")
    if not (behind and behind.cost):
        if has_cost:
            raise _refusal("the cost 'learned'", f"'{name_in(given)}'")
        return
    trained = f"the cost '{name_in(behind.cost)}'"
    if problem.cost is None:
        raise _refusal(trained, "none")
    if "cost" in problem.recipe and (differing := difference(behind.cost, given)):
        raise _refusal(f"the cost {differing[0]}", differing[1])
    if not np.allclose(plan_of(problem.costs(NOTE_HERTZ)), behind.plan, atol=0.01):
        raise _refusal(f"{trained} as it was then", "the prices that it gives now")


def _entry(problem: Problem, kind: str) -> str:
    return entry_text(problem.recipe.get(kind, {"name": "unnamed"}))


def _same(axis: np.ndarray, other: np.ndarray) -> bool:
    return len(axis) == len(other) and np.allclose(axis, other, rtol=1e-4)


def _refusal(trained: str, given: str) -> RecipeError:
    return RecipeError(f"The model was trained behind {trained}, not {given}; {_REMEDY}")
