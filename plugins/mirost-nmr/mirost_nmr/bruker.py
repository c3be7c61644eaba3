"""Bruker's processed data: NAME/EXPERIMENT/pdata/PROCESSING/1r, with `procs` beside it."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np

from mirost import MirostError


def is_bruker(path: Path) -> bool:
    """Whether the path is a folder, or one of the files that Bruker keeps in one."""
    return path.is_dir() or path.name in ("1r", "procs", "fid", "acqus", "2rr", "ser")


def read_bruker(path: Path) -> tuple[np.ndarray, np.ndarray, str, list[Path]]:
    """The chemical shifts, the real intensities, the data set's name and the files read."""
    import nmrglue

    folder = _processed_folder(path if path.is_dir() else path.parent)
    try:
        with warnings.catch_warnings(action="ignore"):
            found, intensity = nmrglue.bruker.read_pdata(str(folder), read_acqus=False)
        offset, width, megahertz, points = (
            float(found["procs"][key]) for key in ("OFFSET", "SW_p", "SF", "SI")
        )
        step = width / megahertz / points
    except (OSError, KeyError, ValueError, TypeError, ZeroDivisionError):
        raise MirostError(
            f"Cannot read 1r with its parameters, procs, in {folder}; copy the whole folder."
        ) from None
    if intensity.shape != (points,):
        raise MirostError(
            f"{folder / '1r'} has {intensity.size} of its {points:g} points; copy it again."
        )
    names = [part for part in folder.resolve().parts if part != "pdata" and not part.isdigit()]
    files = [folder / "1r", folder / "procs"]
    return offset - step * np.arange(points), intensity, names[-1], files


def _processed_folder(start: Path) -> Path:
    for pattern in ("1r", "*/1r", "pdata/*/1r", "*/pdata/*/1r"):
        if len(found := sorted(start.glob(pattern))) == 1:
            return found[0].parent
        if found:
            raise MirostError(
                f"{start} holds {len(found)} processed spectra; name one, as in {found[0].parent}."
            )
    raise MirostError(
        f"{start} holds no processed 1D spectrum (pdata/1/1r); transform and phase it first."
    )
