"""mirost live"""

from __future__ import annotations

import os
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.console import say, show
from mirost.cli.force import force_option
from mirost.cli.recipe_options import FILE, load_recipe, plugin_option, set_option
from mirost.errors import MirostError, RecipeError

if TYPE_CHECKING:
    from collections.abc import Iterator

    import numpy as np

    from mirost.live.listener import Event

_RAW = {"rate": 16_000, "channels": 1, "encoding": "s16"}
_CHUNK = 0.002  # seconds of raw audio read at a time


@click.command("live")
@click.argument("pipe", type=click.Choice(["-"]), required=False, metavar="[-]")
@click.option("-o", "--output", type=FILE, metavar="FILE", help="[default: live-DATE-TIME.mid]")
@click.option("--json", "as_json", is_flag=True, help="Print events as JSON lines.")
@click.option("--midi", metavar="PORT|new", help="Play events on a MIDI port.")
@click.option("--device", metavar="NAME", help="The microphone, by a part of its name.")
@click.option("--rate", type=click.IntRange(1000, 384_000), help="Of raw audio. [default: 16000]")
@click.option("--channels", type=click.IntRange(1, 256), help="Of raw audio. [default: 1]")
@click.option("--encoding", type=click.Choice(["s16", "s32", "f32"]), help="[default: s16]")
@click.option("--sensitivity", type=float, help="From 0 to 1; higher finds more.")
@click.option("--recipe", default="live", metavar="NAME|FILE", help="[default: live]")
@set_option
@plugin_option
@force_option
def command(
    pipe: str | None,
    output: Path | None,
    as_json: bool,
    midi: str | None,
    device: str | None,
    sensitivity: float | None,
    **options: Any,
) -> None:
    """Show notes as they are played, and save them on Ctrl-C.

    Listens to the microphone or, given -, to raw audio on standard input.
    """
    from mirost.core.output import choose_writer, with_needed_refiners, write
    from mirost.core.refining import Refiners
    from mirost.live.devices import microphone, midi_port
    from mirost.live.interrupt import gentle_interrupts
    from mirost.live.listener import Listener
    from mirost.live.terminal import Roll
    from mirost.notes import Notes

    raw = {name: value for name in _RAW if (value := options.pop(name))}
    if raw and not pipe:
        raise RecipeError(f"--{next(iter(raw))} describes raw audio; add - to read it from a pipe.")
    if device and pipe:
        raise RecipeError("--device and - name two inputs; give one.")
    recipe = load_recipe(**options, flags={"decoder.sensitivity": sensitivity})
    target = output or Path(time.strftime("live-%Y%m%d-%H%M%S.mid"))
    writer, listener = choose_writer(recipe, Notes, target.suffix), Listener(recipe)
    _check_writable(target)
    needed = with_needed_refiners(recipe, writer, Notes).refiners
    finish = Refiners([one for one in needed if one not in recipe.refiners])
    drawn = sys.stderr.isatty() and not (as_json and sys.stdout.isatty())
    roll = Roll(sys.stderr) if drawn else None

    def save() -> None:
        with suppress(OSError):  # the terminal may be gone
            if roll:
                roll.close()
        if len(notes := listener.notes()) or (output and listener.heard):
            write(writer, finish(notes), target, recipe.files())
            say(f"{target}: {len(notes)} notes")
        if listener.heard and not len(notes):
            cause = "raise --sensitivity" if listener.audible else "the input was silent; check it"
            say(f"No note was heard{'' if output else ', so nothing is saved'}: {cause}.")

    with ExitStack() as stack:
        until_stopped: Any = stack.enter_context(gentle_interrupts())
        play = stack.enter_context(midi_port(midi)) if midi else None
        pieces, rate = _piped(**_RAW | raw) if pipe else stack.enter_context(microphone(device))
        stack.callback(save)  # whatever goes wrong, what was played is kept
        if roll:
            say(f"Listening. Ctrl-C saves {target}.")
        for events in listener.listen(until_stopped(pieces), rate):
            if play:
                play(events)
            if as_json or not sys.stdout.isatty():
                _print(events, listener.heard)
            if roll:
                roll.show(events, listener.heard)


def _piped(rate: Any, channels: Any, encoding: Any) -> tuple[Iterator[np.ndarray], float]:
    from mirost.live.raw import decode_raw

    if sys.stdin.isatty():
        raise RecipeError("Standard input is a terminal; pipe raw audio in, or leave out the -.")
    size = max(16, round(_CHUNK * rate) * channels * int(encoding[1:]) // 8)
    return decode_raw(iter(lambda: sys.stdin.buffer.read(size), b""), encoding, channels), rate


def _print(events: list[Event], heard: float) -> None:
    import json

    for event in events:
        kind = "on" if event.velocity else "off"
        show(json.dumps({"type": kind, **event._asdict(), "heard": round(heard, 4)}))


def _check_writable(path: Path) -> None:
    """A performance cannot be repeated, so a bad name must show before it starts."""
    folder = next(folder for folder in path.absolute().parents if os.path.exists(folder))
    if os.path.isdir(path) or not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise MirostError(f"Cannot write {path}; choose another place with -o.")
