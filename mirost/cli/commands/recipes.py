"""mirost recipes"""

from __future__ import annotations

from pathlib import Path

import click

from mirost.cli.console import can_show, show
from mirost.cli.recipe_options import load_recipe, plugin_option, set_option
from mirost.cli.tables import echo_table
from mirost.errors import RecipeError, printable


@click.command("recipes")
@click.argument("name", required=False, metavar="[NAME|FILE]")
@set_option
@plugin_option
def command(name: str | None, settings: tuple[str, ...], plugins: tuple[Path, ...]) -> None:
    """List the recipes, or print one fully resolved."""
    from mirost.core.recipe import Recipe
    from mirost.files import safe_yaml
    from mirost.plugins import load_plugins

    if name or settings:
        text = load_recipe(name or "default", settings, plugins).to_yaml()
        if not can_show(text) or printable(text, keep="\n") != text:
            # With YAML's own escapes, what is printed is still the same recipe.
            text = safe_yaml.dump(safe_yaml.load(text, "The recipe"), ascii_only=True)
        show(text.removesuffix("\n"))
        return
    registry, rows = load_plugins(plugins), []
    for known in registry.offers("recipe"):
        try:
            rows.append((known, Recipe.load(known, registry).description))
        except RecipeError as error:
            rows.append((known, f"Cannot be used. {error}"))
    echo_table(("recipe", "description"), rows)
