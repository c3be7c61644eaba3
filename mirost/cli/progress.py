"""What the user sees of running stages: a progress bar, if the work is long, and their hints."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from mirost.cli.console import say
from mirost.core.hints import A_BAND, gather_hints
from mirost.errors import printable

if TYPE_CHECKING:
    from mirost.core.data import Block

_PATIENCE = 0.7  # seconds


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float | None], None]]:
    """Yield a function to call with the work done and its total, if that is known."""
    began = time.monotonic()
    bar: Any = None

    def update(done: float, total: float | None) -> None:
        nonlocal bar
        if bar is None and sys.stderr.isatty() and time.monotonic() - began > _PATIENCE:
            from rich import console, markup, progress

            terminal = console.Console(stderr=True)
            bar = stack.enter_context(progress.Progress(console=terminal, transient=True))
            bar.add_task(markup.escape(printable(label)))
        if bar is not None:
            bar.update(0, completed=done, total=total)

    with ExitStack() as stack:
        yield update


def with_progress(blocks: Iterator[Block], label: str) -> Iterator[Block]:
    """Pass the blocks on, and show how far into the input they are."""
    done = 0
    with progress_bar(label) as update:
        for block in blocks:
            done += len(block)
            update(done, block.attributes.get("samples"))
            yield block


@contextmanager
def showing_hints(*, of_parts: bool = True) -> Iterator[None]:
    """Print the stages' hints at the end. That of a band's parts is of use only for its notes."""
    with gather_hints() as hints:
        yield
    for text in hints:
        if of_parts or text != A_BAND:
            say(f"Hint: {text}")
