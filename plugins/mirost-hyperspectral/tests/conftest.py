from pathlib import Path

import pytest
from scenes import NAMES, reflectance, save_library

import mirost


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Every test works in a new folder."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def library():
    """The materials on other bands than the scene's."""
    nanometres = range(380, 1021, 5)
    return save_library("library.csv", nanometres, reflectance(nanometres), NAMES)


@pytest.fixture
def unmix(library):
    """Unmix with the plugin's recipe and any changes to its stages."""

    def run(scene, library=library, **stages):
        return mirost.unmix(scene, recipe={"extends": "hyperspectral", **stages}, library=library)

    return run


@pytest.fixture
def shared_data():
    """The folder of real scenes, which the project cannot ship."""
    folder = Path(__file__).parents[4] / "shared" / "data" / "hyperspectral"
    if not folder.is_dir():
        pytest.skip("needs the evaluation data in ../shared/data")
    return folder
