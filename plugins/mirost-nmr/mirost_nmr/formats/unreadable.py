"""Formats that are known but not read, and the export to use for each."""

from __future__ import annotations

from pathlib import Path

from mirost import MirostError

_PROCESS = "transform and phase it, then export the spectrum as JCAMP-DX or CSV"
_EXPORT = "open it in an NMR program, and export the processed spectrum as JCAMP-DX or CSV"


def refuse_known(path: Path, start: bytes) -> None:
    """Raise if a file's name or its first bytes show such a format."""
    suffix = path.suffix.lower()
    if suffix == ".nmrml" or b"<nmrML" in start:
        raise MirostError(f"{path} is nmrML, which is not read; {_EXPORT}.")
    if suffix == ".mnova":
        raise MirostError(f"{path} is an Mnova document; save the spectrum as JCAMP-DX or CSV.")
    if suffix == ".fid":
        raise MirostError(f"{path} is an FID; {_PROCESS}.")


def no_spectrum(folder: Path, files: list[Path], zipped: bool) -> MirostError:
    """The refusal of a folder without a processed spectrum, by what it holds instead."""
    names = {file.name for file in files}
    if "procpar" in names and "fid" in names:
        return MirostError(f"{folder} holds a Varian or Agilent FID; {_PROCESS}.")
    if names & {"data.1d", "fid.1d"}:
        return MirostError(f"{folder} holds a Spinsolve FID and no spectrum.1d; {_PROCESS}.")
    if "fid" in names:
        return MirostError(
            f"{folder} holds a Bruker FID and no processed 1D spectrum (pdata/1/1r); transform and "
            "phase it first."
        )
    return MirostError(
        f"{folder} holds no processed 1D spectrum (pdata/1/1r, spectrum.1d or a table); transform "
        "and phase it first" + (", or unpack it if it holds other files." if zipped else ".")
    )
