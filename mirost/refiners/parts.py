"""Choosing among the parts."""

from __future__ import annotations

import re
import warnings

import numpy as np

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.errors import MirostWarning, RecipeError, suggest
from mirost.notes import Notes


@checked_options
class Parts:
    """Keep only the notes of some parts.

    Options:
        keep: The parts' names, in any case. "voice" also stands for "Voice 1" and "Voice 2", if no
            part has that very name. By default, all.
    """

    takes = Notes

    def __init__(self, *, keep: tuple[str, ...] | str = ()) -> None:
        self.keep = [name.strip().lower() for name in ([keep] if isinstance(keep, str) else keep)]

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if not self.keep or not len(notes):
            return notes
        if notes.part is None:
            raise RecipeError(
                f"These notes have no parts, so none is '{self.keep[0]}'; the recipe 'song' "
                "finds parts in a recording."
            )
        names = [name.lower() for name in notes.part]
        # Tracks of one name are numbered.
        shared = set(self.keep) - set(names)
        stems = (re.sub(r" \d+$", "", name) for name in names)
        names = [stem if stem in shared else name for stem, name in zip(stems, names, strict=True)]
        for absent in (name for name in self.keep if name not in names):
            message = f"No note is in the part '{absent}'; {suggest(absent, set(names) - {''})}"
            warnings.warn(message, MirostWarning, stacklevel=2)
        kept = notes[np.isin(names, self.keep)]
        starts_later = len(kept) and kept.onset[0] > notes.onset[0] and notes.first_onset is None
        return kept.replace(first_onset=notes.onset[0]) if starts_later else kept
