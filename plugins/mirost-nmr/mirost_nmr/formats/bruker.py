"""Bruker's processed data: NAME/EXPERIMENT/pdata/PROCESSING/1r, with `procs` beside it."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np

from mirost import MirostError
from mirost_nmr.formats.contents import Contents
from mirost_nmr.formats.folders import Folder
from mirost_nmr.formats.records import measured, number, records

FILES = ("1r", "1i", "procs", "fid", "acqus", "2rr", "ser")


def processed(folder: Folder) -> list[Path]:
    """The folders in this one that hold a processed 1D spectrum, one for each experiment."""
    found = [file.parent for file in folder.files() if file.name == "1r"]
    experiments = [experiment(one) for one in found]
    for one, above in zip(found, experiments, strict=True):
        if (count := experiments.count(above)) > 1:
            raise MirostError(f"{above} holds {count} processed spectra; name one, as in {one}.")
    return found


def experiment(place: Path) -> Path:
    """The experiment's folder, for one of a processed spectrum."""
    return place.parents[1] if place.parent.name == "pdata" else place


def read_bruker(folder: Folder, place: Path) -> Contents:
    """The spectrum at a `place` in the folder, under the name of its data set."""
    try:
        procs, data = _parameters(folder.read(place / "procs")), folder.read(place / "1r")
        offset, width, megahertz, points = (
            number(procs[key]) for key in ("$OFFSET", "$SWP", "$SF", "$SI")
        )
        step = width / megahertz / points
        order = "<>"[int(procs.get("$BYTORDP", 0))]
        kind = np.dtype(order + {0: "i4", 2: "f8"}[int(procs.get("$DTYPP", 0))])
        scale = 2.0 ** int(procs.get("$NCPROC", 0))
    except (OSError, LookupError, ValueError, ArithmeticError):
        raise MirostError(
            f"Cannot read 1r with its parameters, procs, in {place}; copy the whole folder."
        ) from None
    if len(data) != points * kind.itemsize:
        raise MirostError(
            f"{place / '1r'} has {len(data) // kind.itemsize} of its {points:g} points; copy it "
            "again."
        )
    whole = Path(os.path.abspath(place))
    try:
        time = measured(
            _parameters(folder.read(experiment(place if folder.zip else whole) / "acqus"))
        )
    except OSError:
        time = None
    names = [part for part in whole.parts if part != "pdata" and not part.isdigit()]
    return Contents(
        offset - step * np.arange(points),
        np.frombuffer(data, kind)[:, None] * scale,
        [folder.zip.stem if folder.zip and names[-1] == folder.zip.name else names[-1]],
        [folder.zip] if folder.zip else [place / "1r", place / "procs"],
        time,
    )


def _parameters(data: bytes) -> dict[str, str]:
    # Only numbers are wanted, and as Latin-1 any owner's name can be read.
    return {one.label: one.value for one in records(data.decode("latin-1").replace("\r", "\n"))}
