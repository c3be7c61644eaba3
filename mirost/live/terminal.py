"""A piano roll that rises from a keyboard in the terminal's last line."""

from __future__ import annotations

import os
from typing import TextIO

import click

from mirost.live.listener import Event
from mirost.notes import note_name

_LINE = 0.125  # seconds
_NAMES = 12  # columns kept for the names of new notes
_ASCII = str.maketrans("·┃█", ".|#")


class Roll:
    """One column for each note. Finished lines are simply printed, so the terminal scrolls them."""

    def __init__(self, terminal: TextIO) -> None:
        self.terminal, self.lines = terminal, 0
        self.unicode = (getattr(terminal, "encoding", None) or "utf").lower().startswith("utf")
        self.sounding: set[int] = set()
        self.struck: set[int] = set()

    def show(self, events: list[Event], now: float) -> None:
        for _, midi, velocity in events:
            if velocity:
                self.sounding.add(midi)
                self.struck.add(midi)
            else:
                self.sounding.discard(midi)
        due = int(now / _LINE) > self.lines
        if not (events or due):
            return
        width = os.get_terminal_size(self.terminal.fileno()).columns or 80
        count = max(12, min(88, width - 1 - _NAMES))
        keys = range(65 - count // 2, 65 - count // 2 + count)
        text = "\r\x1b[K"
        if due:
            names = " ".join(map(note_name, sorted(self.struck)))[: max(0, width - count - 2)]
            text += f"{self._line(keys)} {names}\n"
            self.lines, self.struck = int(now / _LINE), set()
        self._write(text + self._keyboard(keys))

    def close(self) -> None:
        self._write("\r\x1b[K")

    def _line(self, keys: range) -> str:
        marks = [click.style("·", dim=True) if midi % 12 == 0 else " " for midi in keys]
        for notes, mark in ((self.sounding, "┃"), (self.struck, "█")):
            for midi in notes:  # one beyond a narrow terminal shows at its edge
                marks[min(max(midi - keys.start, 0), len(keys) - 1)] = click.style(mark, "yellow")
        return "".join(marks)

    def _keyboard(self, keys: range) -> str:
        def key(midi: int) -> str:
            name = note_name(midi)
            colour = "yellow" if midi in self.sounding else "black" if "#" in name else "white"
            return click.style(name[-1] if midi % 12 == 0 else " ", "black", colour)

        return "".join(map(key, keys))

    def _write(self, text: str) -> None:
        # Through click, which translates the colours for the older consoles of Windows.
        text = text if self.unicode else text.translate(_ASCII)
        click.echo(text, self.terminal, nl=False, color=True)
