"""Flags that take what musicians say, for the commands that listen to music."""

from __future__ import annotations

import re
from typing import Any

import click

from mirost.cli.recipe_options import FILE, Command

# Each flag, and the option of the recipe that it is short for.
_SETTINGS = {name: f"reader.{name}" for name in ("start", "end", "track")}
_SETTINGS |= {"metre": "refiners.beats.metre", "tempo": "refiners.beats.tempo"}
_SETTINGS |= {"beats_from": "refiners.beats.file", "key": "refiners.key.key"}


def pitch(text: str) -> int:
    """A note, by its name or its MIDI number."""
    from mirost.notes.scale import parse_pitch

    return parse_pitch(text)


def program(text: str) -> int:
    """A General MIDI instrument, by its name or its number."""
    from mirost.notes.instruments import parse_program

    return parse_program(text)


def seconds(text: str) -> float:
    """A time, as in 90.5 or 1:30.5."""
    if not re.fullmatch(r"(\d+:){0,2}(\d+\.?\d*|\.\d+)", text.strip()):
        raise ValueError(f"{text} is not a time; give seconds as in 90.5, or minutes as in 1:30.5.")
    return sum(float(part) * 60.0**place for place, part in enumerate(text.split(":")[::-1]))


def excerpt_options(command: Command) -> Command:
    """Add --start, --end and --track."""
    for option in (
        click.option("--track", type=click.IntRange(1), help="The sound track of a video, from 1."),
        click.option("--end", type=seconds, metavar="TIME", help="Stop here."),
        click.option("--start", type=seconds, metavar="TIME", help="Begin here, as in 90 or 1:30."),
    ):
        command = option(command)
    return command


def bar_options(command: Command) -> Command:
    """Add --metre, --key, --tempo and --beats-from, for a command that always finds beats."""
    for option in (
        click.option(
            "--beats-from", type=FILE, metavar="FILE", help="Count these beats into bars."
        ),
        click.option("--tempo", type=float, metavar="BPM", help="About how fast the beats go."),
        click.option("--key", metavar="Eb|F#m", help="The key."),
        click.option("--metre", metavar="3/4", help="The time signature."),
    ):
        command = option(command)
    return command


def take_settings(options: dict[str, Any]) -> dict[str, Any]:
    """Remove those flags from a command's options, and give the settings that they stand for."""
    taken = {key: options.pop(flag, None) for flag, key in _SETTINGS.items()}
    return {key: value for key, value in taken.items() if value is not None}
