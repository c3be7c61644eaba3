"""The pairs of files in a data set: inputs with their labels, or references with estimates."""

from __future__ import annotations

from pathlib import Path

from mirost.batch.inputs import input_test
from mirost.comparing.scoring import Scoring
from mirost.core.recipe import Recipe
from mirost.errors import MirostError, RecipeError
from mirost.files.pairs import files_by_stem, pair_up, warn_of_unpaired
from mirost.plugins import load_plugins

Pairs = dict[str, tuple[Path, Path]]


def scored_pairs(reference: Path, estimate: Path, scoring: Scoring) -> Pairs:
    """Two files as one pair, or the pairs in two folders, by name."""
    if not reference.is_dir() and not estimate.is_dir():
        return {reference.stem: (reference, estimate)}
    if estimate.is_dir():
        estimates = files_by_stem(estimate, scoring.estimate_extensions, scoring.topic)
        tables = [reference]
        if reference.is_dir():
            tables = [*files_by_stem(reference, scoring.reference_extensions).values()]
        if shared := _in_shared_tables(estimates, tables, scoring):
            warn_of_unpaired(estimates, shared, "Estimates without a reference")
            return {name: (table, found) for name, (found, table) in shared.items()}
    for path in (reference, estimate):
        if not path.is_dir():
            raise RecipeError(f"{path} is not a folder; give two files or two folders.")
    references = files_by_stem(reference, scoring.reference_extensions, scoring.topic)
    estimates = files_by_stem(estimate, scoring.estimate_extensions, scoring.topic)
    if not (pairs := pair_up(references, estimates, "References without an estimate")):
        raise MirostError(
            f"{reference} and {estimate} have no files with the same stem; an estimate ends in one "
            f"of {', '.join(scoring.estimate_extensions)}."
        )
    return pairs


def labelled_inputs(folder: Path, recipe: Recipe | None = None) -> Pairs:
    """A tree's inputs for a recipe by name, each with the labels that its evaluator needs.

    Without a recipe, those are recordings and their notes.
    """
    recipe = recipe or Recipe.load("default", load_plugins()).set({"evaluator": "transcription"})
    if not folder.is_dir():
        raise MirostError(f"{folder} is not a folder; give one with inputs and their labels.")
    scoring, is_input = Scoring(recipe), input_test(recipe)
    extensions = sorted({path.suffix.lower() for path in folder.rglob("*") if is_input(path)})
    labels = files_by_stem(folder, scoring.reference_extensions, scoring.topic)
    inputs = {
        name: path for name, path in files_by_stem(folder, extensions).items() if is_input(path)
    }
    tables = [path for name, path in labels.items() if inputs.get(name) != path]
    if shared := _in_shared_tables(inputs, tables, scoring):
        warn_of_unpaired(inputs, shared, "Inputs without labels")
        return shared
    # Where both are tables, the labels are those that name the topic, as in mix.amounts.csv.
    on_topic = {path for name, path in labels.items() if name.endswith(f".{scoring.topic}")}
    inputs = {name: path for name, path in inputs.items() if path not in on_topic}
    labels = {name: path for name, path in labels.items() if inputs.get(name) != path}
    if not (pairs := pair_up(inputs, labels, "Inputs without labels")):
        if not (endings := scoring.reference_extensions):
            raise RecipeError("No loader gives what the evaluator takes; add one to its plugin.")
        raise MirostError(
            f"{folder} has no input with its labels; for the input NAME, put NAME{endings[0]} or "
            f"NAME.{scoring.topic}{endings[0]} beside it, or in a sibling folder."
        )
    return pairs


def _in_shared_tables(files: dict[str, Path], tables: list[Path], scoring: Scoring) -> Pairs:
    """Each file with the table that lists it among others, as one of make-ups lists mixtures."""
    pairs: Pairs = {}
    for table in tables:
        if len(labels := scoring.labels_in(table)) < 2:
            continue
        for name, path in files.items():
            if path == table or not {path.stem, path.name} & set(labels):
                continue
            if name in pairs:
                raise MirostError(
                    f"Both {pairs[name][1]} and {table} tell of {path.stem}; move one of them away."
                )
            pairs[name] = (path, table)
    return {name: pairs[name] for name in files if name in pairs}
