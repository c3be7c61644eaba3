"""mirost studio"""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import click

from mirost.cli.recipe_options import plugin_option, recipe_option
from mirost.core.errors import MirostError, MirostWarning


@click.command("studio")
@click.option("--port", type=click.IntRange(0, 65535), help="[default: 8016, or any free one]")
@click.option("--browser/--no-browser", default=True, help="Open the page.")
@recipe_option
@plugin_option
def command(port: int | None, browser: bool, recipe: str, plugins: tuple[Path, ...]) -> None:
    """See, hear and adjust a transcription in the browser."""
    import importlib.util
    import signal
    import threading
    import warnings
    import webbrowser

    if not all(map(importlib.util.find_spec, ("starlette", "uvicorn", "websockets"))):
        raise MirostError("The studio needs a web server; run: pip install 'mirost[studio]'")
    from mirost.plugins import load_plugins
    from mirost.studio.server import open_studio

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that uploads are deleted
    with suppress(KeyboardInterrupt), open_studio(recipe, load_plugins(plugins), port) as server:
        click.echo(f"The studio is at {server.url} until you press Ctrl-C.")
        if browser:  # a text browser would not return
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        warnings.simplefilter("ignore", MirostWarning)  # the page shows those about its files
        server.run()
