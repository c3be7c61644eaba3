"""Picking among recipes on one split of labelled recordings, and reporting on another."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import NamedTuple

from mirost.batch.workers import run_tasks
from mirost.comparing.grid import Candidate
from mirost.comparing.scoring import Scores, mean_scores
from mirost.comparing.trial import Outcome, Trial, run_trial
from mirost.errors import MirostError, MirostWarning, RecipeError, suggest

Outcomes = Sequence[Outcome | MirostError]


class Result(NamedTuple):
    """A candidate's mean scores on the split that picks and on the other, and its CPU time."""

    candidate: Candidate
    pick: Scores
    test: Scores
    seconds: float


def run_trials(
    trials: Mapping[str, Trial],
    progress: Callable[[float, float | None], None],
    *,
    metric: str | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> dict[str, Outcomes]:
    """The outcomes by name, in the trials' order. A file that fails is left out with a warning."""
    finished: dict[Trial, Outcomes] = {}
    with closing(run_tasks(run_trial, trials.values(), jobs=jobs, cluster=cluster)) as tasks:
        for done, (trial, outcomes) in enumerate(tasks, 1):
            progress(done, len(trials))
            if isinstance(outcomes, RecipeError):
                raise outcomes
            if isinstance(outcomes, MirostError):
                message = f"{trial.source.name} is left out. {outcomes}"
                warnings.warn(message, MirostWarning, stacklevel=2)
                continue
            finished[trial] = outcomes
            for scores in (one.scores[0] for one in outcomes if isinstance(one, Outcome)):
                if metric and metric not in scores:
                    raise RecipeError(f"There is no score '{metric}'; {suggest(metric, scores)}")
    return {name: finished[trial] for name, trial in trials.items() if trial in finished}


def summarise(
    candidates: Sequence[Candidate], pick: Sequence[Outcomes], test: Sequence[Outcomes]
) -> list[Result]:
    """The means over recordings. One that was scored in halves is in both splits."""
    if not pick or not test:
        raise MirostError("One of the two splits has no usable recording; mend or add some.")
    results, errors = [], []
    for index, candidate in enumerate(candidates):
        splits = [[outcomes[index] for outcomes in split] for split in (pick, test)]
        if failed := [one for split in splits for one in split if isinstance(one, MirostError)]:
            errors.append((candidate, failed[0]))
            continue
        picking, testing = ([one for one in split if isinstance(one, Outcome)] for split in splits)
        seconds = sum(one.seconds / len(one.scores) for one in picking + testing)
        means = (
            mean_scores([one.scores[0] for one in picking]),
            mean_scores([one.scores[-1] for one in testing]),
        )
        results.append(Result(candidate, *means, seconds))
    if not results:
        raise errors[0][1]
    for candidate, error in errors:
        label = f"{candidate.name} {candidate.spell_settings()}".strip()
        warnings.warn(f"The recipe {label} is left out. {error}", MirostWarning, stacklevel=2)
    return results


def rank(results: Sequence[Result], metric: str) -> list[Result]:
    """From the best on the picking split. Lower is better if the metric ends in "error"."""
    sign = 1 if metric.endswith("error") else -1
    # A plugin's score may be NaN, which would compare as anything.
    return sorted(results, key=lambda one: (math.isnan(s := one.pick[metric]), sign * s))
