"""The docs' examples run, their links lead somewhere, and the reference is current."""

import doctest
import re
import runpy
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from tones import TUNE

import mirost
from mirost.cli import cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


# These pages' blocks are files and commands too, and testing/test_tutorial.py runs them.
TUTORIALS = "plugins", "first-experiment"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "python") and page.stem not in TUTORIALS],
    ids=lambda page: page.name,
)
def test_the_python_examples_run(page, song, monkeypatch):
    monkeypatch.chdir(song.parent)
    shutil.copytree(ROOT / "examples", "examples")
    mirost.save(TUNE, "song.tsv")
    names = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)


@pytest.mark.parametrize("page", ["README.md", "docs/first-score.md"])
def test_the_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    shutil.copy("examples/prelude.flac", "song.flac")
    commands = re.findall(
        r"(?:^|bin/)mirost (.*)", "".join(blocks(ROOT / page, "sh")), re.MULTILINE
    )
    assert len(commands) > 8
    for command in commands:
        words = shlex.split(command, comments=True)
        done = CliRunner().invoke(cli, words)
        assert done.exit_code == 0, (command, done.output)
        assert "-o" not in words or Path(words[words.index("-o") + 1]).stat().st_size


def test_the_recipe_example_runs(song):
    (recipe := song.with_name("mine.yaml")).write_text(*blocks(ROOT / "docs/recipes.md", "yaml"))
    assert mirost.evaluate(TUNE, mirost.transcribe(song, recipe=recipe))["onset_recall"] > 0.7


@pytest.mark.parametrize(
    "page", [*PAGES, *ROOT.glob("plugins/*/README.md")], ids=lambda p: str(p.relative_to(ROOT))
)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_generated_pages_are_current():
    for page, make in runpy.run_path(str(ROOT / "docs/make_reference.py"))["PAGES"].items():
        assert (ROOT / "docs" / page).read_text("utf-8") == make(), "run docs/make_reference.py"


def test_the_docstrings_examples_run(song, monkeypatch):
    monkeypatch.chdir(song.parent)
    mirost.save(TUNE, "labelled/song.tsv")
    shutil.copy(song, "labelled")
    examples, names = "\n".join(blocks(ROOT / "docs/api.md", "pycon")), {"mirost": mirost, "np": np}
    test = doctest.DocTestParser().get_doctest(examples, names, "api.md", None, None)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted > 20 and not outcome.failed
