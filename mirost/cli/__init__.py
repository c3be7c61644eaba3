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
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from mirost import __version__
from mirost.cli import commands
from mirost.cli.console import escape_missing_letters, say
from mirost.errors import MirostError, RecipeError, printable

# Options of glibc's mallopt, by their variables: each one's number in malloc.h, and its value.
_MALLOC = {
    "MALLOC_ARENA_MAX": (-8, 1),
    "MALLOC_MMAP_THRESHOLD_": (-3, 8 << 20),
    "MALLOC_TRIM_THRESHOLD_": (-1, 16 << 20),
}


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        escape_missing_letters()
        ctx.meta["words"] = list(args)
        with _reporting(ctx):
            return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{commands.__name__}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        with _reporting(ctx), warnings.catch_warnings():
            warnings.showwarning = functools.partial(_show_once, set())
            return super().invoke(ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="mirost")
def cli() -> None:
    """Unmix spectra by optimal transport, and turn recordings into MIDI."""


def main() -> None:
    """Run the command line as a process of its own."""
    prepare_process()
    cli(prog_name="mirost")


def prepare_process() -> None:
    """The settings that a library must leave to its host."""
    # The pipeline spreads blocks over the cores itself. An idle OpenBLAS pool would spin on them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage among the imports' objects, then and at exit, would take a tenth of a run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    _reuse_freed_memory()
    sys.excepthook = _show_crash


def _reuse_freed_memory() -> None:
    """Let each block use the memory of the one before, in one heap for all threads.

    glibc would keep a heap for each thread. It would also return a block's arrays to the system,
    and fetching those pages again takes a fifteenth of a run.
    """
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):  # another C library
            for variable, setting in _MALLOC.items():
                if variable not in os.environ:
                    ctypes.CDLL(None).mallopt(*setting)


@contextmanager
def _reporting(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except MirostError as error:
        say(f"Error: {error}")
        ctx.exit(2 if isinstance(error, RecipeError) else 1)
    except click.ClickException as error:  # it may quote the command line
        error.message = printable(error.message, keep="\n")  # type: ignore[misc]
        raise


def _show_crash(_kind: object, error: BaseException, _trace: object) -> None:
    import traceback

    for line in "".join(traceback.format_exception(error)).rstrip("\n").split("\n"):
        say(line)


def _show_once(shown: set[str], message: Warning | str, *_: object, **__: object) -> None:
    # Python forgets what it has shown whenever a lazy import touches the warning filters.
    if str(message) not in shown:
        shown.add(str(message))
        say(f"Warning: {message}")
