"""Write the files that follow from others. Tests keep them current.

reference.md comes from the stages, api.md from the docstrings, and the notebook from its tutorial.
"""

import inspect
import json
import re
import textwrap
from itertools import groupby
from pathlib import Path
from types import FunctionType

import mirost
from mirost.core.hooks import STAGE_HOOKS
from mirost.core.recipe import Recipe
from mirost.core.reference import describe_stages
from mirost.plugins import load_plugins

DOCS = Path(__file__).parent

INTRODUCTION = """\
Every public name, from its docstring. The examples run in the tests, after `import mirost` and
`import numpy as np`, beside a recording `song.flac` and a folder `labelled`.
`python docs/make_reference.py` writes this page."""

STAGES = """\
Each built-in stage is a class in the package of its kind, to wrap, to subclass or to put in a
recipe. Its constructor takes the options in the [reference](reference.md), and its call keeps the
[contract](plugins.md#the-contracts) of its kind. Its other attributes may change."""

# A name goes under the first heading that has the start of its module.
SECTIONS = {
    "Jobs": ("mirost.api.jobs", "mirost.api.running", "mirost.comparing"),
    "Saving, scoring and showing": ("mirost.api",),
    "Notes": ("mirost.notes",),
    "Reading text": ("mirost.files",),
    "Unmixing arrays": ("mirost.unmixers", "mirost.transport"),
    "For plugins": ("",),
}
FIRST = ("run", "transcribe", "Notes")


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


def api():
    public = {name: getattr(mirost, name) for name in mirost.__all__}
    public["testing.check_stage"] = mirost.testing.check_stage
    sections = {heading: [] for heading in SECTIONS}
    named = [item for item in public.items() if isinstance(item[1], type | FunctionType)]
    for name, value in sorted(
        named, key=lambda item: (item[0] not in FIRST, isinstance(item[1], type))
    ):
        home = next(h for h, starts in SECTIONS.items() if value.__module__.startswith(starts))
        sections[home] += entry(f"mirost.{name}", value)
    sections["For plugins"] += ["### `mirost.hookimpl`", "Marks a [plugin's](plugins.md) hooks."]
    parts = ["# Python API", INTRODUCTION]
    for heading, entries in sections.items():
        parts += [f"## {heading}", *entries]
    registry, rows = load_plugins(), []
    for kind, hook in STAGE_HOOKS.items():
        offers = [one for one, *_ in registry.offers(kind).values() if one.plugin == "mirost"]
        classes = ", ".join(f"`{offer.value.__name__}`" for offer in offers)
        rows.append((f"`{hook.replace('_', '.')}`", classes))
    return "\n\n".join([*parts, "## Stages", STAGES, table(("Package", "Classes"), rows)]) + "\n"


def entry(name, value):
    """The paragraphs on a function, or on a class with its documented members."""
    call = textwrap.fill(spell(name, value), 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
    parts = [f"### `{name}`", *[call] * ("(" in call), *paragraphs(value)]
    for member in vars(value) if inspect.isclass(value) else ():
        found = getattr(value, member)
        documented = (inspect.isroutine(found) or isinstance(found, property)) and found.__doc__
        if documented and not member.startswith("_"):
            first, *rest = paragraphs(found)
            parts += [f"**`{spell(member, found)}`** {first}", *rest]
    return parts


def spell(name, value):
    """A name with its arguments, if it takes any of its own."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception)):
        return name
    given = inspect.signature(value).parameters.values()
    shown = inspect.Signature([p.replace(annotation=p.empty) for p in given if p.name != "self"])
    return re.sub(r"=(<.*?>+|mappingproxy\({}\))(?=[,)])", "=...", f"{name}{shown}")


def paragraphs(value):
    """A docstring as Markdown."""
    for paragraph in inspect.getdoc(value).split("\n\n"):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        else:
            text = re.sub(r"(?m)^    (\w+):", r"- `\1`:", paragraph.removeprefix("Args:\n"))
            yield re.sub(r"(?m)^ +", "  ", text).replace("``", "`")


def notebook():
    """The researcher's tutorial, with a cell for each block of code and for the text between."""
    page = (DOCS / "first-experiment.md").read_text("utf-8")
    opening, *pieces = re.split(r"^```(\w+)\n(.*?)^```\n", page, flags=re.MULTILINE | re.DOTALL)
    cells = [text_cell(opening)]
    for language, code, text in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        cells += [code_cell(language, code), text_cell(text)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    document = {
        "cells": [cell for cell in cells if cell["source"]],
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 4,
    }
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def text_cell(text):
    text = re.sub(r"\]\((?=[\w-]+\.md)", "](../docs/", text)  # the notebook lies in examples/
    return {"cell_type": "markdown", "metadata": {}, "source": text.strip().splitlines(True)}


def code_cell(language, code):
    if language == "sh":
        code = re.sub(r"(?m)^mirost", "!mirost", code)
    code = re.sub(r"\A# (\w+\.\w+)\n", r"%%writefile \1\n", code)  # a block that names its file
    return {**text_cell(code), "cell_type": "code", "execution_count": None, "outputs": []}


PAGES = {"reference.md": reference, "api.md": api, "../examples/experiment.ipynb": notebook}

if __name__ == "__main__":
    for page, make in PAGES.items():
        (DOCS / page).write_text(make(), encoding="utf-8")
