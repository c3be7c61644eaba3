"""mirost studio"""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import click

from mirost.cli.console import show
from mirost.cli.recipe_options import FILE, plugin_option, recipe_option
from mirost.errors import MirostError, RecipeError


@click.command("studio")
@click.argument("recording", type=FILE, required=False)
@click.option("--notes", type=FILE, metavar="FILE", help="Start from these notes of the recording.")
@click.option("--score", type=FILE, metavar="FILE", help="Show missing and extra notes against it.")
@click.option("--port", type=click.IntRange(0, 65535), help="[default: 8016, or any free one]")
@click.option("--browser/--no-browser", default=True, help="Open the page.")
@recipe_option
@plugin_option
def command(
    recording: Path | None,
    notes: Path | None,
    score: Path | None,
    port: int | None,
    browser: bool,
    recipe: str,
    plugins: tuple[Path, ...],
) -> None:
    """See, hear and correct a transcription in the browser."""
    import importlib.util
    import signal
    import threading
    import webbrowser

    if not all(map(importlib.util.find_spec, ("starlette", "uvicorn", "websockets"))):
        raise MirostError("The studio needs a web server; run: pip install 'mirost[studio]'")
    from mirost.plugins import load_plugins
    from mirost.studio.opening import Opening
    from mirost.studio.requests import relay_warnings
    from mirost.studio.server import open_studio

    if notes and not recording:
        raise RecipeError(
            "--notes needs a recording, as in: mirost studio song.flac --notes song.mid"
        )
    if score and not recording:
        raise RecipeError(
            "--score needs a recording, as in: mirost studio take.flac --score piece.musicxml"
        )
    source = click.get_current_context().get_parameter_source("recipe")
    insist = source is not click.core.ParameterSource.DEFAULT
    opening = Opening(recording, notes, insist=insist, score=score) if recording else None
    registry = load_plugins(plugins)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that uploads are deleted
    studio = open_studio(recipe, registry, port, opening, insist=insist)
    with suppress(KeyboardInterrupt), studio as server:
        show(f"The studio is at {server.url} until you press Ctrl-C.")
        if browser:  # a text browser would not return
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        with relay_warnings():
            server.run()
