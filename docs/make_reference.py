"""Write reference.md from the built-in stages and recipes. A test checks that it is current."""

from itertools import groupby
from pathlib import Path

from mirost.core.recipe import Recipe
from mirost.core.reference import describe_stages
from mirost.plugins import load_plugins

PAGE = Path(__file__).with_name("reference.md")


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines)


def reference():
    registry = load_plugins()
    recipes = [
        (f"`{name}`", Recipe.load(name, registry).description)
        for name, (offer, *_) in registry.offers("recipe").items()
        if offer.plugin == "mirost"
    ]
    parts = [
        "# Reference",
        "The built-in recipes and stages. `python docs/make_reference.py` writes this page.",
        "## Recipes",
        table(("Recipe", "Description"), recipes),
    ]
    built_in = (stage for stage in describe_stages(registry) if stage.plugin == "mirost")
    for kind, stages in groupby(built_in, key=lambda stage: stage.kind):
        parts.append(f"## {kind}")
        for stage in stages:
            parts += [f"### {kind}: `{stage.name}`", stage.description]
            if rows := [
                (f"`{o.name}`", o.type, f"`{o.default}`", o.meaning) for o in stage.options
            ]:
                parts.append(table(("Option", "Type", "Default", "Meaning"), rows))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
