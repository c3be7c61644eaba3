"""The command line."""

from __future__ import annotations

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
                warnings.showwarning = _show_warning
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
    cli(prog_name="mirost")


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"Warning: {message}", file=sys.stderr)
