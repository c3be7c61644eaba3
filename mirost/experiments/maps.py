"""The paper's last experiment: frame F-measures on MAPS, with the true number of notes given."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mirost.comparing.data_sets import labelled_inputs
from mirost.comparing.grid import Grid, expand
from mirost.comparing.ranking import Result, rank, run_trials, summarise
from mirost.comparing.scoring import mean_scores
from mirost.comparing.trial import Trial
from mirost.core.recipe import Recipe
from mirost.errors import MirostError
from mirost.experiments.report import NAMES, Report, beside
from mirost.plugins import load_plugins

METRIC = "oracle_f1"

# The paper gives the sizes of its grids, not their values. Costs are in Hz squared.
_TEMPLATES: Grid = {"dictionary.width": [3, 6, 12, 24], "dictionary.damping": [0.1, 0.3, 0.6]}
_EPSILON = {"cost.epsilon": [0.1, 1, 10, 100, 1000]}
_ENTROPY = {"unmixer.entropy": [10, 100, 1000, 10_000]}
_NOISE = {"unmixer.noise": [10, 100, 1000]}
METHODS: dict[str, tuple[str, Grid]] = {
    "plca": ("plca", _TEMPLATES),
    "plca_noise": ("plca_noise", _TEMPLATES),
    "ost": ("ost_plain", _EPSILON),
    "ost_noise": ("ost_noise", _EPSILON | _NOISE),
    "ost_e": ("ost_e", _EPSILON | _ENTROPY),
    "ost_e_noise": ("ost_e_noise", _EPSILON | _ENTROPY | _NOISE),
}

_PAPER = {
    "chpn_op25_e4_ENSTDkAm": (0.679, 0.671, 0.566, 0.564, 0.695, 0.695),
    "mond_2_SptkBGAm": (0.616, 0.713, 0.470, 0.534, 0.610, 0.607),
    "mond_2_SptkBGCl": (0.645, 0.687, 0.583, 0.676, 0.695, 0.730),
    "muss_1_ENSTDkAm": (0.613, 0.478, 0.513, 0.550, 0.671, 0.667),
    "muss_2_AkPnCGdD": (0.587, 0.574, 0.531, 0.611, 0.667, 0.675),
    "mz_311_1_ENSTDkCl": (0.561, 0.593, 0.580, 0.628, 0.625, 0.665),
    "mz_311_1_StbgTGd2": (0.663, 0.617, 0.701, 0.718, 0.747, 0.747),
    "mean": (0.624, 0.619, 0.563, 0.612, 0.673, 0.684),
    "seconds": (14.861, 15.420, 0.004, 0.005, 0.210, 0.202),
}


def pick_for_each_file(
    folder: Path,
    methods: Mapping[str, tuple[str, Grid]],
    progress: Callable[[float, float | None], None] = lambda done, total: None,
    *,
    plugins: Sequence[Path] = (),
    jobs: int | None = None,
) -> dict[str, dict[str, Result]]:
    """For each file and method, the point of its recipe's grid that is best on the first 15 s.

    Its test score is that of the next 15 s.
    """
    registry, protocol = load_plugins(plugins), {"reader.end": 30, "evaluator": "oracle"}
    candidates = [
        candidate
        for method, (recipe, grid) in methods.items()
        for candidate in expand({method: Recipe.load(recipe, registry).set(protocol)}, grid)
    ]
    recipes = tuple(candidate.recipe.to_mapping() for candidate in candidates)
    trials = {
        name: Trial(*pair, recipes, tuple(plugins), halves=True)
        for name, pair in labelled_inputs(folder).items()
    }
    winners = {}
    for name, outcomes in run_trials(trials, progress, jobs=jobs).items():
        results = rank(summarise(candidates, [outcomes], [outcomes]), METRIC)
        winners[name] = {m: next(r for r in results if r.candidate.name == m) for m in methods}
    if len(winners) < len(trials):
        raise MirostError(f"Not every recording in {folder} can be used; mend or remove the rest.")
    return winners


def run(folder: Path, progress: Callable[[float, float | None], None], jobs: int | None) -> Report:
    """The paper's table, on any folder of labelled recordings."""
    winners = pick_for_each_file(folder, METHODS, progress, jobs=jobs)

    def each(value: Callable[[Result], Any]) -> dict[str, dict[str, Any]]:
        return {name: {m: value(one) for m, one in row.items()} for name, row in winners.items()}

    files = each(lambda result: result.test[METRIC])
    mean = mean_scores(list(files.values()))
    seconds = mean_scores(list(each(lambda result: result.seconds / 2).values()))
    paper = {name: dict(zip(METHODS, row, strict=True)) for name, row in _PAPER.items()}
    rows = [*files.items(), ("mean", mean), ("seconds", seconds)]

    def draw(figure: Any) -> None:
        plot, places = figure.subplots(), np.arange(len(mean))
        plot.bar(places - 0.2, list(mean.values()), 0.4, label="ours")
        plot.bar(places + 0.2, list(paper["mean"].values()), 0.4, color="0.5", label="the paper's")
        for scores in files.values():
            (dots,) = plot.plot(places - 0.2, list(scores.values()), "w.")
        dots.set_label("one file")
        plot.set_xticks(places, [NAMES[method] for method in mean])
        plot.set(ylabel="frame F-measure, with oracle polyphony", ylim=(0, 1))
        plot.legend(ncols=3)

    return Report(
        {
            "mean": mean,
            "files": files,
            "seconds": seconds,
            "options": each(lambda result: result.candidate.settings),
            "paper": paper,
        },
        "Frame F-measure with oracle polyphony, and CPU seconds for 15 s: ours (the paper's)",
        ["file", *(NAMES[method] for method in mean)],
        [
            [name, *beside(row, paper.get(Path(name).name.removeprefix("MAPS_MUS-"), {}))]
            for name, row in rows
        ],
        draw,
        inches=(8, 4),
    )
