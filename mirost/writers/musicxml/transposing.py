"""The written pitch of a transposing instrument."""

from __future__ import annotations

from typing import NamedTuple

from mirost.notes import Notes
from mirost.notes.key import Key
from mirost.writers.musicxml.heads import pitched

_FIFTHS = "FCGDAEB"


class Transposition(NamedTuple):
    """The part is written so many `semitones` higher, in a key with so many more `sharps`."""

    semitones: int = 0
    sharps: int = 0

    @classmethod
    def of(cls, semitones: int, key: Key | None) -> Transposition:
        """Of two ways to write the key, that with fewer signs is taken."""
        if semitones % 12 == 0:
            return cls(semitones)
        home = key.sharps if key else 0
        return cls(semitones, (home + 7 * semitones + 5) % 12 - 5 - home)

    @property
    def steps(self) -> int:
        """The lines and spaces by which a note moves up."""
        return (7 * self.semitones - self.sharps) // 12

    def signature(self, sharps: int) -> int:
        written = sharps + self.sharps
        return written - 12 * (written > 7) + 12 * (written < -7)

    def written(self, notes: Notes) -> Notes:
        if not self.semitones or not len(notes):
            return notes
        heads = map(pitched, notes.midi.tolist(), notes.spelling)
        names = [_name(head.fifths + self.sharps) for head in heads]
        return notes.replace(midi=notes.midi + self.semitones, spelling=names)


def _name(fifths: int) -> str:
    """The note so many fifths above C, respelt if it would need three signs."""
    fifths += 12 * (fifths < -15) - 12 * (fifths > 19)
    signs, letter = divmod(fifths + 1, 7)
    return _FIFTHS[letter] + "#" * signs + "b" * -signs
