"""The options that shape notes, for `transcribe` and `convert`."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.musical import program
from mirost.cli.recipe_options import FILE, Command
from mirost.errors import RecipeError

if TYPE_CHECKING:
    from mirost.core.recipe import Recipe

# Parts are dropped late, since bends and beats are heard best among all the notes.
_ORDER = ["bends", "pedal", "beats", "key", "swing", "chords", "parts", "transpose"]
_ORDER += ["melody", "copyist", "sections", "instruments", "quantize", "strings", "staves"]

FORMATS = "mid, musicxml, mxl, pdf, tsv, csv, json or jams. [default: mid]"

_OPTIONS = (
    click.option("--part", multiple=True, metavar="NAME", help="Keep only this part; repeatable."),
    click.option(
        "--instrument", multiple=True, metavar="NAME", help="Who plays, as in violin; repeatable."
    ),
    click.option("--tuning", metavar="DADGAD", help="The strings of a fretted instrument."),
    click.option("--capo", type=int, metavar="FRET", help="Its capo."),
    click.option("--bends", is_flag=True, help="Follow each note's pitch."),
    click.option("--pedal", is_flag=True, help="Find the sustain pedal."),
    click.option("--beats", is_flag=True, help="Find beats, bars and the key; moves no note."),
    click.option("--chords", is_flag=True, help="Name the chords; implies --beats."),
    click.option("--transpose", type=int, metavar="N", help="Move it all by N semitones."),
    click.option("--quantize", is_flag=True, help="Snap the notes to the beats."),
    click.option("--shortest", type=int, metavar="8|16", help="The shortest value to snap to."),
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
        "--program", type=program, metavar="NAME|0-127", help="The MIDI sound, as in violin."
    ),
)


def note_options(command: Command) -> Command:
    """Add the options whose values `NoteOptions.take` takes."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def require_notes(recipe: Recipe) -> None:
    """Refuse a recipe that is known to make something else."""
    from mirost.core.results import type_name
    from mirost.core.task import declared_type
    from mirost.notes import Notes

    if (kind := declared_type(recipe)) and not issubclass(kind, Notes):
        cause = "has no decoder, and " * ("decoder" not in recipe.choices)
        raise RecipeError(f"The recipe {cause}gives {type_name(kind)}; use 'mirost run'.")


@dataclass(frozen=True)
class NoteOptions:
    """Each flag is short for a line of the recipe."""

    part: tuple[str, ...]
    instrument: tuple[str, ...]
    tuning: str | None
    capo: int | None
    shortest: int | None
    bends: bool
    pedal: bool
    beats: bool
    chords: bool
    transpose: int | None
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

    def __bool__(self) -> bool:
        return bool(self._refiners()) or self.tempo is not None or self.program is not None

    def apply(self, recipe: Recipe, extension: str | None) -> Recipe:
        """The recipe with these flags, and with the refiners that the output's writer needs."""
        from mirost.core.output import choose_writer, usual_extension, with_needed_refiners
        from mirost.notes import Notes

        writer = choose_writer(recipe, Notes, extension or usual_extension(recipe, Notes))
        recipe = with_needed_refiners(recipe, writer, Notes)
        if self.program is not None and "staves" in getattr(writer, "refiners", ()):
            return self._program_as_instrument(self.program).apply(recipe, extension)
        recipe = recipe.with_refiners(self._refiners(), self._order())
        tracked = any(refiner.name == "beats" for refiner in recipe.refiners)
        tempo = "refiners.beats.tempo" if tracked else "writer.tempo"
        return recipe.set(_given({tempo: self.tempo, "writer.program": self.program}))

    def _program_as_instrument(self, number: int) -> NoteOptions:
        """A score has no use for a sound alone."""
        from mirost.notes.instruments import PROGRAMS

        if self.instrument:
            raise RecipeError("A score takes --instrument or --program; leave one out.")
        return replace(self, program=None, instrument=(PROGRAMS[number],))

    def _order(self) -> list[str]:
        """A part is chosen for the instruments to play, unless it is that of one among several."""
        players = {name.lower() for name in self.instrument if len(self.instrument) > 1}
        if not any(name.lower().rstrip("0123456789 ") in players for name in self.part):
            return _ORDER
        order = [name for name in _ORDER if name != "instruments"]
        order.insert(order.index("parts"), "instruments")
        return order

    def _refiners(self) -> list[dict[str, Any]]:
        told = self.metre is not None or self.beats_from is not None
        snaps = self.quantize or self.shortest is not None
        bars = self.beats or self.chords or snaps or told
        band = {"names": list(self.instrument) or None, "tuning": self.tuning, "capo": self.capo}
        entries: list[tuple[object, dict[str, Any]]] = [
            (self.bends, {"name": "bends"}),
            (self.pedal, {"name": "pedal"}),
            (bars, {"name": "beats", "metre": self.metre, "file": self.beats_from}),
            (bars or self.key is not None, {"name": "key", "key": self.key}),
            (snaps, {"name": "swing"}),
            (self.chords, {"name": "chords"}),
            (self.part, {"name": "parts", "keep": list(self.part)}),
            (self.transpose, {"name": "transpose", "semitones": self.transpose}),
            (_given(band), {"name": "instruments", **band}),
            (snaps, {"name": "quantize", "shortest": self.shortest}),
            (_given(band), {"name": "strings"}),
        ]
        return [_given(entry) for wanted, entry in entries if wanted]


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
