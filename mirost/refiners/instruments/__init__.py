"""The refiner that says who plays."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge, Le

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.errors import MirostWarning, RecipeError
from mirost.notes import Notes
from mirost.notes.instrument import Instrument
from mirost.notes.part import Part
from mirost.notes.parts import DRUMS, by_part, is_drum
from mirost.refiners.instruments.noises import is_noise
from mirost.refiners.instruments.players import NOBODY, share
from mirost.refiners.instruments.table import find, retuned

_SINGERS = {"soprano", "alto", "tenor", "baritone"}  # beside whom "bass" is one too
_MOST = 16  # players
_STRAYS = 0.15  # the share of a line's notes that may move by octaves without the others
_MISHEARD = 0.25  # the share of a recording's notes that may be left out with no warning


@checked_options
class Instruments:
    """Give the notes to named instruments, each with a part, and keep what they can play.

    Options:
        names: Who plays, from the top of the score down. Two of one name are numbered.
        tuning: The strings of the first fretted instrument, from the last to the first: "DADGAD",
            "drop D" or "B0 E1 A1 D2 G2".
        capo: The fret of its capo.
        table: Further instruments by name, each with the fields of `mirost.Instrument`, and
            perhaps `like`, the name of one to start from.
    """

    takes = Notes
    needs = ("piece",)

    def __init__(
        self,
        *,
        names: tuple[str, ...] | str = (),
        tuning: str | None = None,
        capo: Annotated[int, Ge(0), Le(12)] | None = None,
        table: dict[str, dict[str, Any]] | None = None,
    ) -> None:
        self.names = [name.strip() for name in ([names] if isinstance(names, str) else names)]
        self.tuning, self.capo, self.table = tuning, capo, table or {}
        if len(self.names) > _MOST:
            raise RecipeError(f"{len(self.names)} instruments are too many; name {_MOST} at most.")

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        band = self._band({**context.table("instruments"), **self.table})
        if not band or not len(notes):
            return notes
        # One part that was heard already, such as the voice, is arranged as a file's would be.
        is_arranged = len(parts := by_part(notes)) == 1 and not parts.keys() & {"", "other"}
        is_heard = context.signal is not None and not is_arranged
        rows, others = _deal(notes, band, is_heard)
        played = [_played(notes[rows[name]], name, one, is_heard) for name, one in band.items()]
        lost = len(notes) - len(others) - sum(map(len, played))
        if lost > _MISHEARD * len(notes) * is_heard:
            message = (
                f"{lost} of {len(notes)} notes are left out, as more than {' and '.join(band)} "
                "can play; name further instruments, or choose a --part."
            )
            warnings.warn(message, MirostWarning, stacklevel=2)
        kept = notes[others]
        listed = {part.name: part for part in notes.parts or ()}
        in_order = [
            listed.get(name, Part(name))._replace(instrument=one) for name, one in band.items()
        ]
        in_order += [listed.get(name, Part(name)) for name in by_part(kept) if len(kept)]
        return Notes.join([*played, kept]).replace(parts=in_order, voice=None)

    def _band(self, added: Mapping[str, Any]) -> dict[str, Instrument]:
        """Each player's instrument, by the name of their part."""
        lowered = [name.lower() for name in self.names]
        band, seen = {}, Counter[str]()
        for name, plain in zip(self.names, lowered, strict=True):
            seen[plain] += 1
            sings = plain == "bass" and _SINGERS & set(lowered)
            part = f"{name} {seen[plain]}" if lowered.count(plain) > 1 else name
            if plain != DRUMS:  # which keep their part anyway
                band[part] = find("bass voice" if sings else name, added)
        if self.tuning is not None or self.capo is not None:
            fretted = next((name for name, one in band.items() if one.tuning), None)
            if fretted is None:
                raise RecipeError("A tuning or a capo needs frets; give --instrument guitar.")
            band[fretted] = retuned(band[fretted], self.tuning, self.capo)
        return band


def _deal(
    notes: Notes, band: dict[str, Instrument], is_heard: bool
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The rows of each player, and those that stay in parts of their own.

    A part that has a player's name is theirs. As many other parts as players pair off in order.
    """
    parts = {name.lower(): rows for name, rows in by_part(notes).items() if name != DRUMS}
    dealt = {name: parts.pop(name.lower()) for name in band if name.lower() in parts}
    waiting = {name: one for name, one in band.items() if name not in dealt}
    drums = np.flatnonzero(is_drum(notes))
    free = np.sort(np.concatenate([drums[:0], *parts.values()]))
    if not waiting:
        return dealt, np.r_[free, drums]
    if len(waiting) == len(parts) > 1 and not is_heard:
        return dealt | dict(zip(waiting, parts.values(), strict=True)), drums
    shared = _share_out(notes[free], waiting, is_heard)
    return dealt | {name: free[rows] for name, rows in shared.items()}, drums


def _share_out(notes: Notes, band: dict[str, Instrument], is_heard: bool) -> dict[str, np.ndarray]:
    """Those who play a line take theirs, and those who play chords the rest."""
    (name, first), *others = band.items()
    if not len(notes) or (not others and first.texture != "line"):
        return dict.fromkeys(band, np.arange(len(notes)))
    if not others and not is_heard:
        notes = notes.replace(row=np.arange(len(notes)), midi=_in_range(notes.midi, first))
        return {name: notes.row[share(notes, [first], accompanied=False) != NOBODY]}
    lines = {name: one for name, one in band.items() if one.texture != "chords"}
    chordal = [name for name in band if name not in lines]
    player = np.full(len(notes), NOBODY)
    if lines:
        player = share(notes, list(lines.values()), accompanied=bool(chordal))
    rows = {name: np.flatnonzero(player == n) for n, name in enumerate(lines)}
    rest = np.flatnonzero(player == NOBODY)
    if chordal and len(rest):
        # As in a piano duet, each has a register, and the first the highest.
        borders = np.quantile(notes.midi[rest], np.arange(1, len(chordal)) / len(chordal))
        place = len(chordal) - 1 - np.searchsorted(borders, notes.midi[rest])
        ranges = np.array([(band[name].lowest, band[name].highest) for name in chordal])
        able = (ranges[:, :1] <= notes.midi[rest]) & (notes.midi[rest] <= ranges[:, 1:])
        place = np.where(able[place, np.arange(len(rest))], place, able.argmax(axis=0))
        rows |= {name: rest[place == n] for n, name in enumerate(chordal)}
    return {name: rows.get(name, rest[:0]) for name in band}


def _played(notes: Notes, name: str, instrument: Instrument, is_heard: bool) -> Notes:
    """One player's notes. Out of range, a heard note is an error, and a written one is moved."""
    midi = _in_range(notes.midi, instrument)
    if is_heard:
        notes = notes[(notes.midi >= instrument.lowest) & (notes.midi <= instrument.highest)]
        notes = notes[~is_noise(notes, instrument)]
    elif moved := int(np.sum(midi != notes.midi)):
        message = f"{moved} notes are moved by octaves into the range of the {name}."
        warnings.warn(message, MirostWarning, stacklevel=2)
        notes = notes.replace(midi=midi)
    if instrument.texture == "line" and len(notes):
        following = np.r_[notes.onset, np.inf][notes.onset.searchsorted(notes.onset, "right")]
        notes = notes.replace(offset=np.minimum(notes.offset, following))
    if instrument.staves == 1:
        notes = notes.replace(staff=None)
    return notes.replace(part=name, program=instrument.program)


def _in_range(midi: np.ndarray, instrument: Instrument) -> np.ndarray:
    """Move the whole line by octaves if much of it is out of range, and then single notes."""

    def outside(shift: int) -> float:
        moved = midi + shift
        return np.sum((moved < instrument.lowest) | (moved > instrument.highest)) / max(
            len(midi), 1
        )

    if outside(0) > _STRAYS:
        midi = midi + min((0, 12, -12, 24, -24), key=outside)
    up = np.ceil((instrument.lowest - midi) / 12).clip(0)
    down = np.ceil((midi - instrument.highest) / 12).clip(0)
    return np.asarray(midi + 12 * (up - down).astype(int))
