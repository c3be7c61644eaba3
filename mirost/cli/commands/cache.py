"""mirost cache"""

from __future__ import annotations

import click

from mirost.cli.console import show
from mirost.errors import MirostError


@click.command("cache")
@click.argument("action", type=click.Choice(["show", "clear"]), default="show")
def command(action: str) -> None:
    """Show or clear the cache of spectra.

    The variable MIROST_CACHE_MB sets its size limit.
    """
    from mirost.core.streams.cache import Cache

    cache = Cache()
    if action == "clear":
        try:
            cache.clear()
        except OSError as error:
            raise MirostError(f"Cannot clear {cache.folder}: {error.strerror}.") from None
    sizes = [entry.st_size for entry in cache.entries().values()]
    used = f"{sum(sizes) / 1e6:.1f} of {cache.limit // 10**6} MB"
    show(f"{cache.folder}: {len(sizes)} entries, {used}")
