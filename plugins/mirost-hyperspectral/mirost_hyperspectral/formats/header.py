"""ENVI headers."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

import mirost
from mirost import MirostError
from mirost_hyperspectral.formats.contents import Bands

_FIELD = re.compile(r"^[ \t]*([^=;\n{}]+)=[ \t]*(?:\s*\{([^{}]*)\}|(.*))", re.MULTILINE)
_DESCRIPTION = re.compile(r"^\s*description\s*=\s*\{.*?\}\s*$", re.I | re.MULTILINE | re.DOTALL)


def find_header(data: Path) -> Path | None:
    """The header beside a data file."""
    names = (f"{stem}{suffix}" for stem in (data.name, data.stem) for suffix in (".hdr", ".HDR"))
    return next((path for name in names if (path := data.parent / name).is_file()), None)


class Header:
    """The fields of a header, under their names in lower case."""

    def __init__(self, path: Path, fields: dict[str, str]) -> None:
        self.path, self.fields = path, fields

    @classmethod
    def from_tags(cls, path: Path, tags: Mapping[str, str]) -> Header:
        """The fields as GDAL keeps them, in the tags of another kind of file."""
        fields = {
            key.lower().replace("_", " "): one.strip("{[( )]}\n") for key, one in tags.items()
        }
        if "wavelengths" in fields:
            fields.setdefault("wavelength", fields["wavelengths"])
        return cls(path, fields)

    @classmethod
    def read(cls, path: Path) -> Header:
        """From a .hdr file."""
        text = mirost.read_text(path)
        if not text.lstrip().upper().startswith("ENVI"):
            raise MirostError(f"{path} does not start with 'ENVI'; give an ENVI header.")
        text = re.sub(r"(?m)^[ \t]*;.*", "", _DESCRIPTION.sub("", text))
        fields = {
            " ".join(name.lower().split()): (braced or plain).strip()
            for name, braced, plain in _FIELD.findall(text)
        }
        return cls(path, fields)

    def text(self, name: str) -> str:
        """A field in lower case, or nothing."""
        return self.fields.get(name, "").lower()

    def names(self, name: str) -> list[str]:
        """A list of names, empty if the field is missing."""
        items = self.fields.get(name, "").rstrip(", \n").split(",")
        return [" ".join(item.split()) for item in items] if any(items) else []

    def numbers(self, name: str, count: int, default: Any = None) -> Any:
        """A list of `count` numbers."""
        if not (items := self.fields.get(name, "").replace(",", " ").split()):
            return default
        if len(items) != count:
            raise MirostError(
                f"{self.path} has {len(items)} values for '{name}' and should have {count}; mend "
                "that field, with points for decimals."
            )
        try:
            return np.array(items, float)
        except ValueError as error:
            raise MirostError(f"{self.path} has a bad '{name}' ({error}); mend it.") from None

    def number(self, name: str, default: Any = None) -> Any:
        """One number."""
        return self.numbers(name, 1, [default])[0]

    def count(self, name: str, default: int | None = None, least: int = 1) -> int:
        """A whole number, which must be there unless it has a default."""
        value = self.number(name, default)
        if value is None or not float(value).is_integer() or value < least:
            found = "no" if value is None else f"{value:g} for"
            raise MirostError(f"{self.path} has {found} '{name}'; give it a whole number.")
        return int(value)

    def bands(self, count: int) -> Bands:
        """The wavelengths, from their own field or else from the bands' names."""
        if (centres := self.numbers("wavelength", count)) is None:
            names = self.names("band names")
            return Bands.named(names) if len(names) == count else Bands.numbered(count)
        label = self.text("wavelength units")
        if label in ("", "unknown"):
            label = self.text("z plot titles").partition(",")[0]
        return Bands.at(centres, label, self.numbers("fwhm", count))

    def calibration(self, count: int) -> dict[str, Any]:
        """The fields of a `Cube` that tell what its stored numbers mean."""
        scale = self.number("reflectance scale factor") or 1.0
        return {
            "bands": self.bands(count),
            "good": self.numbers("bbl", count, 1) != 0,
            "gain": self.numbers("data gain values", count, 1.0) / scale,
            "offset": self.numbers("data offset values", count, 0.0) / scale,
            "nodata": self.number("data ignore value"),
        }

    def georeference(self) -> dict[str, Any]:
        """The place on the ground, as GDAL understands it from a clean header of a tiny scene."""
        if "map info" not in self.fields:
            return {}
        from rasterio.io import MemoryFile

        lines = ["ENVI", "samples = 2", "lines = 1", "bands = 1", "data type = 1"]
        for name in ("map info", "projection info", "coordinate system string"):
            if name in self.fields:
                lines.append(f"{name} = {{{' '.join(self.fields[name].split())}}}")
        with MemoryFile(b"\0\0", filename="a.img") as data:
            folder = Path(data.name).parent.name
            text = "\n".join([*lines, ""]).encode()
            with MemoryFile(text, dirname=folder, filename="a.hdr"), data.open("ENVI") as scene:
                return {"crs": scene.crs, "transform": scene.transform}
