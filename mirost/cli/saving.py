"""Writing the one file of notes that a command has made."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from mirost.batch.ledger import UNSURE, Ledger
from mirost.cli.console import say
from mirost.core.output import choose_writer, write
from mirost.core.recipe import Recipe
from mirost.notes import Notes


def save_notes(recipe: Recipe, notes: Notes, target: Path, inputs: Sequence[Path]) -> None:
    """Write the notes, and say so."""
    if (ledger := Ledger()).stamp(target):  # what a batch noted of it is about to be untrue
        ledger.record(target, UNSURE)
    write(choose_writer(recipe, Notes, target.suffix), notes, target, inputs)
    say(f"{target}: {len(notes)} notes")
