"""mirost plugins"""

from __future__ import annotations

from pathlib import Path

import click

from mirost.cli.console import show
from mirost.cli.recipe_options import plugin_option
from mirost.cli.tables import echo_table
from mirost.errors import RecipeError, suggest


@click.command("plugins")
@click.argument("name", required=False)
@plugin_option
def command(name: str | None, plugins: tuple[Path, ...]) -> None:
    """List the stages, or show the options of one.

    NAME may also be a kind of stage, such as cost, or a plugin.
    """
    from mirost.core.reference import describe_stages
    from mirost.plugins import load_plugins

    stages = describe_stages(load_plugins(plugins))
    if name is None:
        rows = [(stage.kind, stage.name, stage.plugin, stage.summary) for stage in stages]
        echo_table(("kind", "name", "plugin", "summary"), rows)
        return
    chosen = [stage for stage in stages if name.lower() in (stage.name, stage.kind, stage.plugin)]
    if not chosen:
        raise RecipeError(f"There is no stage '{name}'; {suggest(name, {s.name for s in stages})}")
    for stage in chosen:
        show(f"{stage.kind} '{stage.name}', from {stage.plugin}\n\n{stage.description}\n")
        if stage.options:
            echo_table(("option", "type", "default", "meaning"), stage.options)
            show()
