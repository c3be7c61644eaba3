"""Activations as the HDF5 writer saved them."""

from __future__ import annotations

from pathlib import Path

from mirost.core.data import Activations
from mirost.errors import MirostError

_READS_VERSION = 1


class Hdf5:
    """Activations in HDF5. The attribute "recipe" holds the recipe that made them."""

    gives = Activations
    extensions = (".h5", ".hdf5")
    any_extension = True

    def __call__(self, path: Path) -> Activations:
        import h5py

        try:
            with h5py.File(path, "r") as file:
                if (version := file.attrs["version"]) > _READS_VERSION:
                    raise MirostError(f"{path} has the format version {version}; upgrade mirost.")
                return Activations(
                    file["activations"][()],
                    list(file["names"].asstr()),
                    file["positions"][()] if "positions" in file else None,
                    file.attrs["unit"],
                    times=file["times"][()] if "times" in file else None,
                    labels=list(file["labels"].asstr()) if "labels" in file else None,
                    layers={name: layer[()] for name, layer in file["layers"].items()},
                    attributes={"recipe": file.attrs["recipe"]},
                )
        except (OSError, KeyError):
            raise MirostError(f"{path} is not a file of activations from 'mirost unmix'.") from None
