"""Where outputs go, and what they end in."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from mirost.core.recipe import Recipe
from mirost.errors import RecipeError

_SYNONYMS = {".midi": ".mid", ".xml": ".musicxml"}


class Destination(NamedTuple):
    """One `file`, or a `folder`, or else beside each input. The `extension` may be left open."""

    file: Path | None
    folder: Path | None
    extension: str | None

    @classmethod
    def parse(
        cls, output: str | None, form: str | None, recipe: Recipe, *, single: bool
    ) -> Destination:
        """From what the user gave as the output and as its format, for a `single` input or many."""
        file, folder = (None, None) if output is None else _place(output, recipe, single)
        extension = f".{form.lower().lstrip('.')}" if form else None
        if file is None:
            return cls(None, folder, extension)
        named = file.suffix.lower()
        if extension and _SYNONYMS.get(extension, extension) != _SYNONYMS.get(named, named):
            raise RecipeError(f"--format {form} contradicts the name {file}; give only one.")
        return cls(file, None, file.suffix)

    def target(self, source: Path, extension: str) -> Path:
        """The output of a lone input."""
        return self.file or (self.folder or source.parent) / (source.stem + extension)


def is_single(inputs: Sequence[Path]) -> bool:
    """Whether the inputs are one file, and so no batch."""
    return len(inputs) == 1 and not os.path.isdir(inputs[0])


def _place(output: str, recipe: Recipe, single: bool) -> tuple[Path | None, Path | None]:
    path = Path(output)
    if output == "-":
        raise RecipeError("-o cannot be standard output; give a file, as in -o song.mid.")
    if os.path.isdir(path) or output.endswith(("/", os.sep)):
        return None, path
    if single and path.suffix:
        return path, None
    writers = recipe.registry.classes("writer").values()
    is_a_file_name = any(path.suffix.lower() in getattr(one, "extensions", ()) for one in writers)
    if os.path.exists(path) or is_a_file_name:
        remedy = "give a name with an extension" if single else "several outputs need a folder"
        raise RecipeError(f"-o {output} is not a folder; {remedy}.")
    return None, path
