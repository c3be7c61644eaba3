"""--plot, --reference and --sonify: what lets a user judge a transcription."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.console import say
from mirost.cli.recipe_options import FILE, Command
from mirost.cli.running import Observer
from mirost.errors import MirostError, RecipeError

if TYPE_CHECKING:
    from mirost.core.pipeline import Pipeline, Source
    from mirost.core.recipe import Recipe
    from mirost.notes import Notes


def review_options(command: Command) -> Command:
    """Add the options whose values `Review` takes."""
    for name, text in (
        ("--sonify", "Write the recording left and the notes right. [default: NAME.notes.wav]"),
        ("--plot", "Draw the notes over the spectrogram. [default: NAME.roll.png]"),
    ):
        add = click.option(name, is_flag=False, flag_value="", metavar="[FILE]", help=text)
        command = add(command)
    text = "The true notes, to mark hits, misses and false notes in the plot."
    return click.option("--reference", type=FILE, metavar="FILE|DIR", help=text)(command)


class Review(Observer):
    """Checks the options before any work. An empty name means one beside the notes' own file."""

    verb = "transcribed"

    def __init__(
        self,
        recipe: Recipe,
        plot: str | None,
        sonify: str | None,
        reference: Path | None,
        *,
        single: bool,
    ) -> None:
        self._recipe = recipe
        self.plot, self.sonify = "" if reference and plot is None else plot, sonify
        self.references: dict[str, Path] = {}
        self.reference = reference
        if not single and (name := plot or sonify):
            raise RecipeError(
                f"Several inputs cannot share {name}; put --plot and --sonify last, with no name."
            )
        if self.plot is not None:
            from mirost.pictures.canvas import check_picture

            check_picture(Path(plot or "roll.png"))
        if sonify:
            from mirost.sound.files import check_sound_name

            check_sound_name(Path(sonify))
        if reference:
            from mirost.files.pairs import files_by_stem
            from mirost.notes import Notes

            if os.path.isdir(reference):
                self.references = files_by_stem(reference, recipe.loaders().extensions(Notes))
            elif single:
                self._notes_in(reference)
            else:
                raise RecipeError(f"Several inputs cannot share {reference}; give a folder.")

    def check_not_an_input(self, inputs: Sequence[Path]) -> None:
        """In "--sonify a.wav b.wav", a recording a.wav was meant as an input."""
        if not self.sonify or not os.path.isfile(path := Path(self.sonify)):
            return
        from mirost.sound.files import is_own_sound

        words = click.get_current_context().meta["words"]
        following = [
            Path(after)
            for flag, _, after in zip(words, words[1:], words[2:], strict=False)
            if flag == "--sonify"
        ]
        if set(following) & set(inputs) and path.stat().st_size and not is_own_sound(path):
            raise RecipeError(f"--sonify would replace the recording {path}; put --sonify last.")

    def __bool__(self) -> bool:
        return self.plot is not None or self.sonify is not None

    def files(self, source: Path) -> list[Path]:
        return [truth] if (truth := self.truth(source)) else []

    def made(self, pipeline: Pipeline, source: Path, opened: Source, result: Any) -> None:
        from mirost.cli.no_notes import explain_no_notes
        from mirost.notes import Notes

        if isinstance(result, Notes) and not len(result):
            with suppress(MirostError):
                say(f"Warning: {explain_no_notes(pipeline, opened, source)}")

    def truth(self, source: Path) -> Path | None:
        """The reference for a recording. In a folder, it is the one whose path ends most alike."""
        if not self.reference or not os.path.isdir(self.reference):
            return self.reference
        parts = source.absolute().with_suffix("").parts
        endings = ("/".join(parts[start:]) for start in range(len(parts)))
        return next((self.references[end] for end in endings if end in self.references), None)

    def review(
        self, pipeline: Pipeline, source: Path, opened: Source, target: Path, result: Any = None
    ) -> None:
        """Draw and play the notes that were found in `source`, which is `opened` already."""
        if not self:
            return
        from mirost.core.data import Signal

        notes = self._notes_in(target) if result is None else result
        inputs = [source, target, *pipeline.recipe.files()]
        if self.plot is not None:
            from mirost.pictures.roll import draw_roll

            if (truth := self.truth(source)) is None and self.reference:
                say(f"Warning: {self.reference} has no notes for {source}.")
            if "frontend" not in pipeline.recipe.choices and pipeline.decodes is Signal:
                pipeline = pipeline.changed(pipeline.recipe.set({"frontend": "pitch"}))
            path = Path(self.plot or target.with_suffix(".roll.png"))
            reference = self._notes_in(truth) if truth else None
            draw_roll(path, notes, pipeline.spectra(opened), source.name, reference, inputs)
            say(path)
        if self.sonify is not None:
            from mirost.sound.sonify import sonify

            if not isinstance(signal := pipeline.open(opened), Signal):
                raise MirostError(f"{source} holds spectra and no sound; leave out --sonify.")
            path = Path(self.sonify or target.with_suffix(".notes.wav"))
            sonify(notes, signal, path, inputs)
            say(path)

    def _notes_in(self, path: Path) -> Notes:
        from mirost.notes import Notes

        return self._recipe.loaders().load(path, Notes)
