"""Notes as one table, which can be indexed, masked and given further columns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple, overload

import numpy as np

from mirost.core.dataframes import dataframe
from mirost.core.results import Checked
from mirost.errors import MirostError
from mirost.notes.beats import Beats
from mirost.notes.chords import Chords
from mirost.notes.columns import Columns, as_column, as_pairs, blank, first_fault, same
from mirost.notes.key import Key
from mirost.notes.part import Part, as_parts


def _instance_of(kind: type) -> Callable[[Any], Any]:
    def checked(value: Any) -> Any:
        if not isinstance(value, kind):
            name = kind.__name__
            raise MirostError(f"The {name.lower()} cannot be {value!r:.40}; give mirost.{name}.")
        return value

    return checked


# What belongs to the piece as a whole, and how each is made of what a caller gives.
_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "pedal": lambda spans: as_pairs("The pedal", spans),
    "beats": _instance_of(Beats),
    "key": Key.parse,
    "parts": as_parts,
    "chords": _instance_of(Chords),
    "rehearsal_marks": lambda marks: tuple(sorted((float(at), str(text)) for at, text in marks)),
    "first_onset": float,
}
OF_THE_PIECE = tuple(_CONVERTERS)


class Note(NamedTuple):
    """One note: times in seconds, pitch and velocity as MIDI numbers."""

    onset: float
    offset: float
    midi: int
    velocity: int = 80


class Notes(Checked):
    """Notes in order of onset, then pitch.

    Build it from rows of ``(onset, offset, midi)`` or ``(onset, offset, midi, velocity)``.
    Iterating or indexing gives `Note` rows, and a slice or a mask gives `Notes`. Each column is an
    attribute, as an array: ``onset``, ``offset``, ``midi``, ``velocity`` and any further ones.
    The piece as a whole may have a ``pedal`` (rows of the seconds when it goes down and up),
    ``beats``, a ``key``, ``chords``, ``parts`` in the order of a score, and ``rehearsal_marks``
    (pairs of seconds and a letter). Notes that were taken out of a piece have its ``first_onset``,
    so that their bars keep their numbers. Each of these is None otherwise.

    >>> notes = mirost.Notes([(0, 1, 60), (0, 1, 36), (1, 2, 64, 100)])
    >>> notes[-1]
    Note(onset=1.0, offset=2.0, midi=64, velocity=100)
    >>> notes[notes.midi > 48].onset
    array([0., 1.])
    """

    carries: ClassVar[Mapping[str, type]] = {"beats": Beats, "chords": Chords}

    onset: np.ndarray
    offset: np.ndarray
    midi: np.ndarray
    velocity: np.ndarray
    pedal: np.ndarray | None = None
    beats: Beats | None = None
    key: Key | None = None
    parts: tuple[Part, ...] | None = None
    chords: Chords | None = None
    rehearsal_marks: tuple[tuple[float, str], ...] | None = None
    first_onset: float | None = None
    _further: Columns = MappingProxyType({})  # a default, for notes pickled with four columns

    def __init__(self, rows: Iterable[Iterable[float]] = ()) -> None:
        if not (isinstance(rows, np.ndarray) and rows.shape[1:] == (4,)):
            rows = [Note(*row) for row in rows]  # type: ignore[arg-type]
        self._fill(dict(zip(Note._fields, np.array(rows, float).reshape(-1, 4).T, strict=True)))

    @staticmethod
    def from_columns(columns: Mapping[str, Any] = MappingProxyType({}), /, **more: Any) -> Notes:
        """Notes from a dict of columns, a `pandas.DataFrame`, or keywords as `replace` takes.

        >>> mirost.Notes.from_columns(onset=[0, 1], offset=[1, 2], midi=[60, 62], part="voice")
        <Notes: 2 in 2.0 s>
        """
        notes = Notes.__new__(Notes)
        given = {"velocity": Note._field_defaults["velocity"], **columns, **more}
        for name, convert in _CONVERTERS.items():
            value = given.pop(name, None)
            setattr(notes, name, None if value is None else convert(value))
        notes._fill({name: values for name, values in given.items() if values is not None})
        return notes

    @staticmethod
    def join(pieces: Iterable[Notes]) -> Notes:
        """All the notes in one table, with the first pedal, beats, key and so on that any has."""
        pieces = list(pieces) or [Notes()]
        joined: dict[str, Any] = {}
        for name, like in {k: v for one in pieces for k, v in one.columns.items()}.items():
            parts = [
                one.columns[name] if name in one.columns else blank(name, like, len(one))
                for one in pieces
            ]
            joined[name] = np.concatenate([part for part in parts if len(part)] or [like])
        for one in reversed(pieces):
            joined |= one._piece()
        return Notes.from_columns(joined)

    def replace(self, **changes: Any) -> Notes:
        """A copy with other or further columns, or other beats, key and so on. None removes one.

        >>> notes = mirost.Notes([(0, 1, 60), (1, 2, 40)])
        >>> lower = notes.replace(midi=notes.midi - 12, part=["voice", "bass"])
        >>> lower[lower.part == "bass"].midi
        array([28])
        """
        return Notes.from_columns(self.columns | self._piece(), **changes)

    def between(self, start: float, end: float, *, trim: bool = False) -> Notes:
        """The notes that start from `start` up to `end`, in seconds. `trim` cuts them off there."""
        notes = self[(self.onset >= start) & (self.onset < end)]
        return notes.replace(offset=notes.offset.clip(max=end)) if trim else notes

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with a row for each note, and every column.

        >>> list(mirost.Notes([(0, 1, 60)]).replace(part="voice").to_dataframe())
        ['onset', 'offset', 'midi', 'velocity', 'part']
        """
        return dataframe(self.columns)

    @property
    def columns(self) -> dict[str, np.ndarray]:
        """Every column by its name."""
        return {name: getattr(self, name) for name in Note._fields} | dict(self._further)

    @property
    def part(self) -> np.ndarray | None:
        """The name of each note's part, or None if there are no parts."""
        return self._further.get("part")

    @property
    def bend(self) -> np.ndarray | None:
        """For each note, rows of (seconds since its onset, semitones from its pitch); or None."""
        return self._further.get("bend")

    def check(self, subject: str) -> None:
        """Refuse NaN, an end before its start, and a pitch outside MIDI's range."""
        if found := first_fault(self.columns):
            note = self[found[0]]
            pitch = note.midi if abs(note.midi) < 2**31 else "nan"
            values = f"{note.onset:g} to {note.offset:g} s, MIDI {pitch}"
            raise MirostError(f"{subject} a note that {found[1]} ({values}); mend it or drop it.")
        pedals = [self.pedal, *(part.pedal for part in self.parts or ())]
        pedal = np.concatenate([as_pairs("The pedal", one) for one in pedals])
        if not (np.isfinite(pedal).all() and (pedal[:, 0] <= pedal[:, 1]).all()):
            raise MirostError(f"{subject} a pedal that does not go up after it goes down; mend it.")

    def __getattr__(self, name: str) -> np.ndarray:
        if name not in self._further:
            raise AttributeError(f"These notes have no column or attribute '{name}'.")
        return self._further[name]

    @overload
    def __getitem__(self, index: int | np.integer) -> Note: ...
    @overload
    def __getitem__(self, index: slice | np.ndarray | Sequence[int]) -> Notes: ...
    def __getitem__(self, index: Any) -> Note | Notes:
        if isinstance(index, str | bool):
            raise TypeError(
                f"Notes take a number, a slice or a mask, not {index!r}; see 'columns'."
            )
        if isinstance(index, int | np.integer):
            return Note(*(getattr(self, name)[index].item() for name in Note._fields))
        return self.replace(**{name: column[index] for name, column in self.columns.items()})

    def __len__(self) -> int:
        return len(self.onset)

    def __iter__(self) -> Iterator[Note]:
        return map(Note, *(getattr(self, name).tolist() for name in Note._fields))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Notes):
            return False
        ours, theirs = self.columns | self._piece(), other.columns | other._piece()
        return ours.keys() == theirs.keys() and all(same(ours[k], theirs[k]) for k in ours)

    def __repr__(self) -> str:
        return f"<Notes: {len(self)} in {self.offset.max(initial=0):.1f} s>"

    def _repr_svg_(self) -> str:
        from mirost.notes.sketch import sketch

        return sketch(self.onset, self.offset, self.midi, self.velocity)

    def _piece(self) -> dict[str, Any]:
        return {name: value for name in OF_THE_PIECE if (value := getattr(self, name)) is not None}

    def _fill(self, given: Mapping[str, Any]) -> None:
        if missing := [name for name in Note._fields if name not in given]:
            raise MirostError(f"Notes need the column '{missing[0]}'; give it.")
        length = np.size(given["onset"])
        columns = {name: as_column(name, values, length) for name, values in given.items()}
        order = np.lexsort((columns["midi"], columns["onset"]))
        vars(self).update({name: columns.pop(name)[order] for name in Note._fields})
        self._further = {name: column[order] for name, column in columns.items()}
