"""The flag that every command which writes files has."""

import click

from mirost.files.atomic import without_backups


def _force(ctx: click.Context, _: click.Parameter, given: bool) -> None:
    if given:
        ctx.with_resource(without_backups())


force_option = click.option(
    "--force",
    is_flag=True,
    expose_value=False,
    callback=_force,
    help="Replace files that are in the way, without keeping a .bak.",
)
