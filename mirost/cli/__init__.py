"""The command line."""

from __future__ import annotations

import atexit
import functools
import gc
import importlib
import os
import pkgutil
import sys
import warnings
from typing import Any

import click

from mirost import __version__
from mirost.cli import commands
from mirost.core.errors import MirostError, RecipeError


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{commands.__name__}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = functools.partial(_show_once, set())
                return super().invoke(ctx)
        except MirostError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2 if isinstance(error, RecipeError) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="mirost")
def cli() -> None:
    """Unmix spectra by optimal transport, and turn recordings into MIDI."""


def main() -> None:
    """Run the command line as a process of its own."""
    # The pipeline spreads blocks over the cores itself. An idle OpenBLAS pool would spin on them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage among the imports' objects, then and at exit, would take a tenth of a run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    cli(prog_name="mirost")


def _show_once(shown: set[str], message: Warning | str, *_: object, **__: object) -> None:
    # Python forgets what it has shown whenever a lazy import touches the warning filters.
    if str(message) not in shown:
        shown.add(str(message))
        print(f"Warning: {message}", file=sys.stderr)
