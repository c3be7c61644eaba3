"""What a piece says of one part as a whole. What may change from note to note is a column."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from mirost.errors import MirostError
from mirost.notes.columns import as_pairs
from mirost.notes.instrument import Instrument


class Part(NamedTuple):
    """A part's ``name``, as in the column ``part``, and any ``pedal`` and ``instrument``.

    With None for its pedal, a keyboard follows the piece's. With no rows, it has none.

    >>> duet = mirost.Notes([(0, 1, 48), (0, 1, 72)]).replace(part=["cello", "flute"])
    >>> duet.replace(parts=["flute", mirost.Part("cello")]).parts[0]
    Part(name='flute', pedal=None, instrument=None)
    """

    name: str
    pedal: tuple[tuple[float, float], ...] | None = None
    instrument: Instrument | None = None


def as_parts(given: Iterable[Any]) -> tuple[Part, ...]:
    """Parts from parts or their names. Of two with one name, the first counts."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise MirostError(f"The parts cannot be {given!r:.40}; give a list of their names.")
    parts: dict[str, Part] = {}
    for one in given:
        part = Part(one) if isinstance(one, str) else one
        if not isinstance(part, Part) or not isinstance(part.name, str):
            raise MirostError(f"A part cannot be {one!r:.40}; give its name, or a mirost.Part.")
        if not isinstance(part.instrument, Instrument | None):
            raise MirostError(
                f"{part.instrument!r:.40} is no instrument; give a mirost.Instrument."
            )
        if part.pedal is not None:
            spans = as_pairs("A part's pedal", part.pedal).tolist()
            part = part._replace(pedal=tuple(map(tuple, spans)))
        parts.setdefault(part.name, part)
    return tuple(parts.values())
