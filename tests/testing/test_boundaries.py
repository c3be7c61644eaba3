"""Plugins stand on the public API alone, and the core knows nothing of their fields."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import mirost
from mirost.core.hooks import STAGE_HOOKS
from mirost.plugins import load_plugins

ROOT = Path(__file__).parents[2]
PLUGINS = sorted(path.parent for path in ROOT.glob("plugins/*/pyproject.toml"))
PUBLIC = {"mirost", "mirost.testing", "mirost.testing.check_stage"}
PUBLIC |= {f"mirost.{name}" for name in mirost.__all__}
STAGES = {
    f"{hook.replace('_', '.')}.{offers[0].value.__name__}"
    for registry in [load_plugins()]
    for kind, hook in STAGE_HOOKS.items()
    for offers in registry.offers(kind).values()
    if offers[0].plugin == "mirost"
}
PUBLIC |= STAGES


def private_names(code):
    used = set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            used |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            used |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            used.add(f"{node.value.id}.{node.attr}")
    return {name for name in used if name.startswith("mirost.")} - PUBLIC


def stub(package):
    """What a type checker reads of a package."""
    return Path(getattr(mirost, package).__file__).with_suffix(".pyi")


def test_a_run_imports_only_the_stages_of_its_recipe(song):
    code = """if True:
        import sys
        from mirost.cli import cli
        cli(["transcribe", sys.argv[1], "--end", "1"], standalone_mode=False)
        print(*sys.modules)
    """
    loaded = set(subprocess.check_output([sys.executable, "-c", code, song], text=True).split())
    assert "mirost.unmixers.learned" in loaded
    others = {"mirost.unmixers.plca", "mirost.writers.jams", "mirost.loaders", "mirost.refiners"}
    assert not loaded & {*others, "pydantic", "scipy"}


def test_every_built_in_stage_is_exported_for_type_checkers_too():
    for _, package, name in (stage.split(".") for stage in STAGES):
        assert f"import {name} as {name}\n" in stub(package).read_text()


def test_private_names_are_seen():
    code = "import mirost.api\nfrom mirost import Spectra, notes\nmirost.core.data, mirost.unmix"
    assert private_names(code) == {"mirost.api", "mirost.notes", "mirost.core"}


@pytest.mark.parametrize("plugin", PLUGINS, ids=lambda path: path.name)
def test_a_plugin_uses_only_public_names(plugin):
    found = {path.name: private_names(path.read_text()) for path in plugin.rglob("*.py")}
    assert found and not any(found.values())


@pytest.mark.parametrize("plugin", PLUGINS, ids=lambda path: path.name)
def test_a_plugin_imports_nothing_heavy_at_the_start(plugin):
    code = f"import sys, {plugin.name.replace('-', '_')}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=plugin, text=True).split()
    assert not {"scipy", "matplotlib", "h5py", "rasterio", "nmrglue", "pydantic"} & set(loaded)


def test_the_core_names_neither_field():
    words = re.compile(r"nmr|hyperspectral|\benvi\b|geotiff|jcamp|bruker", re.IGNORECASE)
    sources = [*ROOT.glob("mirost/**/*.py"), *ROOT.glob("configs/*.yaml")]
    assert [path for path in sources if words.search(path.read_text())] == []
