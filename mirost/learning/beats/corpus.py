"""Reading the material: engraved scores, aligned performances, and MIDI files with true bars."""

from __future__ import annotations

import csv
import io
import itertools
import lzma
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import mido
import numpy as np

from mirost.notes.beats import Metre

DRUM_CHANNEL = 9
VOICE = 16  # the part of a song's singer; other parts are numbered like MIDI channels


@dataclass(frozen=True)
class Piece:
    """Notes and beats, on one clock.

    ``notes`` has rows of onset, offset, MIDI number, velocity, part and General MIDI program.
    ``beats`` has rows of time, number in the bar, the metre's two numbers, and the key's sharps.
    """

    notes: np.ndarray
    beats: np.ndarray


def engraved(folder: Path, name: str) -> Iterator[Piece]:
    """The scores in NAME.notes.tsv.xz and NAME.bars.tsv.xz, at their marked tempos."""
    tables = (_rows(folder / f"{name}.{kind}.tsv.xz") for kind in ("notes", "bars"))
    of_notes, of_bars = (itertools.groupby(rows, lambda row: row[0]) for rows in tables)
    all_bars = {piece: list(rows) for piece, rows in of_bars}
    for piece, rows in of_notes:
        notes = np.array(
            [(r[5], r[6], r[7], 64, VOICE * (r[1] == "voice"), 0) for r in rows], float
        )
        notes[:, 1] += notes[:, 0]
        bars, tempos = [], [(0.0, 100.0)]
        for _, _, position, length, metre, key, tempo in all_bars[piece]:
            known = Metre(*map(int, metre.split("/"))) if metre.replace("/", "").isdigit() else None
            bars.append((float(position), float(length), known or Metre(4, 4), float(key or "nan")))
            if tempo and float(tempo) > 10:
                tempos.append((float(position), float(tempo)))
        yield _in_seconds(notes, _beats(bars), np.array(tempos))


def performed(path: Path) -> Iterator[Piece]:
    """The performances in a table with the columns of vienna.notes.tsv.xz."""
    for _, group in itertools.groupby(_rows(path), lambda row: row[:2]):
        rows = list(group)
        metre = Metre.parse(rows[0][11])
        notes = np.array([(*row[2:6], 0, 0) for row in rows], float)
        onset, position = np.array([(row[2], row[6]) for row in rows if row[6]], float).T
        places, which = np.unique(position / metre.beat_length, return_inverse=True)
        times = np.maximum.accumulate([np.median(onset[which == n]) for n in range(len(places))])
        count = np.arange(np.ceil(places[0]), places[-1])
        signature = np.tile([*metre, np.nan], (len(count), 1))
        beats = np.column_stack(
            [np.interp(count, places, times), count % metre.beats + 1, signature]
        )
        yield Piece(notes[np.argsort(notes[:, 0])], beats)


def sequenced(source: Path, containing: str = "") -> Iterator[Piece]:
    """The MIDI files in a folder or a tar archive whose notes keep to their own grid."""
    for name, data in _midi_files(source):
        if containing not in name:
            continue
        try:
            file = mido.MidiFile(file=io.BytesIO(data), clip=True)
        except (OSError, EOFError, ValueError, KeyError, mido.KeySignatureError):
            continue
        notes, metres, tempos = _read_midi(file)
        off_grid = np.abs((notes[:, 0] * 2 + 0.5) % 1 - 0.5)
        if len(notes) < 100 or np.mean(off_grid < 0.14) < 0.42:
            continue
        bars, position = [], 0.0
        while position < notes[:, 0].max():
            metre = [metre for start, metre in metres if start <= position + 0.01][-1]
            bars.append((position, metre.bar_length, metre, np.nan))
            position += metre.bar_length
        yield _in_seconds(notes, _beats(bars), tempos)


def _rows(path: Path) -> Iterator[list[str]]:
    with lzma.open(path, "rt", encoding="utf-8") as file:
        yield from itertools.islice(csv.reader(file, delimiter="\t"), 1, None)


def _midi_files(source: Path) -> Iterator[tuple[str, bytes]]:
    if source.is_dir():
        yield from ((path.name, path.read_bytes()) for path in sorted(source.rglob("*.mid")))
        return
    with tarfile.open(source) as archive:
        for member in archive:
            if member.name.endswith(".mid") and (file := archive.extractfile(member)):
                yield member.name, file.read()


def _read_midi(file: mido.MidiFile) -> tuple[np.ndarray, list[tuple[float, Metre]], np.ndarray]:
    """Notes, metres and tempos, in quarter notes."""
    timed = [
        (tick / file.ticks_per_beat, message)
        for track in file.tracks
        for tick, message in zip(itertools.accumulate(m.time for m in track), track, strict=True)
    ]
    notes: list[list[float]] = []
    metres, tempos, programs = [(0.0, Metre(4, 4))], [(0.0, 120.0)], [0] * 16
    down: dict[tuple[int, int], list[float]] = {}
    for now, message in sorted(timed, key=lambda pair: pair[0]):
        if message.type in ("note_on", "note_off"):
            channel, key = message.channel, message.note
            if ended := down.pop((channel, key), None):
                ended[1] = max(now, ended[0] + 0.05)
            if message.type == "note_on" and message.velocity:
                notes.append([now, now + 0.25, key, message.velocity, channel, programs[channel]])
                down[channel, key] = notes[-1]
        elif message.type == "program_change":
            programs[message.channel] = message.program
        elif message.type == "time_signature" and message.numerator:
            metres.append((now, Metre(message.numerator, message.denominator)))
        elif message.type == "set_tempo" and message.tempo:
            tempos.append((now, 6e7 / message.tempo))
    return np.array(notes).reshape(-1, 6), metres, np.array(tempos)


def _beats(bars: list[tuple[float, float, Metre, float]]) -> np.ndarray:
    """The beats of bars given as position, length, metre and key."""
    beats, after_short = [], True
    for position, length, metre, key in bars:
        short = length < metre.bar_length - 0.01
        # A short bar at the start, or after another short one, is a pickup.
        start = position + length - metre.bar_length if short and after_short else position
        after_short = short and not after_short
        for count in range(metre.beats):
            if (
                position - 0.01
                < (at := start + count * metre.beat_length)
                < position + length - 0.01
            ):
                beats.append((at, count + 1, *metre, key))
    return np.array(beats)


def _in_seconds(notes: np.ndarray, beats: np.ndarray, tempos: np.ndarray) -> Piece:
    changes = np.append(tempos[:, 0], max(notes[:, 1].max(), beats[-1, 0], tempos[-1, 0]) + 1)
    seconds = np.append(0, np.cumsum(np.diff(changes) * 60 / tempos[:, 1]))
    notes[:, :2] = np.interp(notes[:, :2], changes, seconds)
    beats[:, 0] = np.interp(beats[:, 0], changes, seconds)
    return Piece(notes[np.argsort(notes[:, 0], kind="stable")], beats)
