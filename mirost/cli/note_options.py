"""The options that shape notes and name their file, for `transcribe` and `convert`."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.musical import program
from mirost.cli.recipe_options import FILE, Command
from mirost.errors import RecipeError

if TYPE_CHECKING:
    from mirost.core.recipe import Recipe

# Parts are dropped late, since bends and beats are heard best among all the notes.
_ORDER = ("bends", "pedal", "beats", "key", "parts", "quantize")
_SYNONYMS = {".midi": ".mid", ".xml": ".musicxml"}

_OPTIONS = (
    click.option("-o", "--output", metavar="FILE|DIR", help="[default: beside the input]"),
    click.option(
        "--format",
        "extension",
        metavar="FORMAT",
        help="mid, musicxml, mxl, tsv, csv, json or jams. [default: mid]",
    ),
    click.option("--part", multiple=True, metavar="NAME", help="Keep only this part; repeatable."),
    click.option("--bends", is_flag=True, help="Follow each note's pitch."),
    click.option("--pedal", is_flag=True, help="Find the sustain pedal."),
    click.option("--beats", is_flag=True, help="Find beats, bars and the key; moves no note."),
    click.option("--quantize", is_flag=True, help="Snap the notes to the beats."),
    click.option("--metre", metavar="3/4", help="The time signature; implies --beats."),
    click.option("--key", metavar="Eb|F#m", help="The key."),
    click.option("--beats-from", type=FILE, metavar="FILE", help="Take the beats from a file."),
    click.option(
        "--tempo",
        type=float,
        metavar="BPM",
        help="With beats, about how fast they go. Otherwise the MIDI file's tempo; moves no note.",
    ),
    click.option(
        "--program", type=program, metavar="NAME|0-127", help="The instrument, as in violin."
    ),
)


def note_options(command: Command) -> Command:
    """Add the options whose values `NoteOptions.take` takes."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@dataclass(frozen=True)
class NoteOptions:
    """Each flag is short for a line of the recipe."""

    output: str | None
    extension: str | None
    part: tuple[str, ...]
    bends: bool
    pedal: bool
    beats: bool
    quantize: bool
    metre: str | None
    key: str | None
    beats_from: Path | None
    tempo: float | None
    program: int | None

    @classmethod
    def take(cls, options: dict[str, Any]) -> NoteOptions:
        """Remove these options from a command's."""
        return cls(**{field.name: options.pop(field.name) for field in fields(cls)})

    def place(self, *, single: bool) -> tuple[Path | None, Path | None]:
        """The file or else the folder that -o names."""
        if self.output is None:
            return None, None
        path = Path(self.output)
        if self.output == "-":
            raise RecipeError("-o cannot be standard output; give a file, as in -o song.mid.")
        if os.path.isdir(path) or self.output.endswith(("/", os.sep)):
            return None, path
        if single and path.suffix:
            return path, None
        known = r"\.(midi?|[tc]sv|json|jams|musicxml|mxl)"
        if os.path.exists(path) or re.fullmatch(known, path.suffix.lower()):
            remedy = "give a name with an extension" if single else "several outputs need a folder"
            raise RecipeError(f"-o {self.output} is not a folder; {remedy}.")
        return None, path

    def suffix(self, file: Path | None, recipe: Recipe) -> str:
        """The outputs' extension: the file's, that of --format, or the recipe's."""
        given = f".{self.extension.lower().lstrip('.')}" if self.extension else None
        if file is None:
            return given or getattr(recipe.build("writer"), "extensions", [".mid"])[0]
        named = file.suffix.lower()
        if given and _SYNONYMS.get(given, given) != _SYNONYMS.get(named, named):
            raise RecipeError(
                f"--format {self.extension} contradicts the name {file}; give only one."
            )
        return file.suffix

    def apply(self, recipe: Recipe, suffix: str) -> Recipe:
        """The recipe with these flags, and with the refiners that the writer of `suffix` needs."""
        from mirost.core.output import choose_writer, for_writer
        from mirost.notes import Notes

        recipe = for_writer(recipe, choose_writer(recipe, Notes, suffix))
        recipe = recipe.with_refiners(self._refiners(), _ORDER)
        tracked = any(refiner.name == "beats" for refiner in recipe.refiners)
        tempo = "refiners.beats.tempo" if tracked else "writer.tempo"
        return recipe.set(_given({tempo: self.tempo, "writer.program": self.program}))

    def _refiners(self) -> list[dict[str, Any]]:
        bars = self.beats or self.quantize or self.metre is not None or self.beats_from is not None
        entries: list[tuple[object, dict[str, Any]]] = [
            (self.bends, {"name": "bends"}),
            (self.pedal, {"name": "pedal"}),
            (bars, {"name": "beats", "metre": self.metre, "file": self.beats_from}),
            (bars or self.key is not None, {"name": "key", "key": self.key}),
            (self.part, {"name": "parts", "keep": list(self.part)}),
            (self.quantize, {"name": "quantize"}),
        ]
        return [_given(entry) for wanted, entry in entries if wanted]


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
