"""Field spectrometers' files. Each holds one target, and the white panel measured before it."""

from __future__ import annotations

import re
import struct
from pathlib import Path

import numpy as np

from mirost import MirostError
from mirost_hyperspectral.formats.contents import Bands, Library
from mirost_hyperspectral.formats.rows import read_rows

_SIG_DATA = re.compile(r"(?im)^\W*data\s*=\W*?$")
_SED_DATA = re.compile(r"(?im)^\W*Data:[\s,;\"]*^(\W*(Chan|Wvl).*)")
_ASD_MARK = re.compile(rb"ASD|asd|as[2-9]")
_ASD_HEADER, _ASD_LIMIT = 484, 1 << 22  # bytes
_ASD_TYPES = {0: "<f4", 1: "<i4", 2: "<f8"}
_ASD_REFLECTANCE = 1


def is_sig(text: str) -> bool:
    """Whether it is from Spectra Vista (SVC)."""
    return "Spectra Vista SIG Data" in text[:200]


def read_sig(path: Path, text: str) -> Library:
    """Rows of wavelength, panel, target and percent."""
    if (start := _SIG_DATA.search(text)) is None:
        raise MirostError(f"{path} has no line 'data='; copy it from the instrument again.")
    rows = read_rows(path, text, start.end(), 4)
    return _target(path, rows[:, 0], rows[:, 3] / 100)


def is_sed(text: str) -> bool:
    """Whether it is from Spectral Evolution."""
    return _SED_DATA.search(text, 0, 10_000) is not None


def read_sed(path: Path, text: str) -> Library:
    """Named columns, of which one is the reflectance, or two are the panel and the target."""
    start = _SED_DATA.search(text)
    assert start
    titles = [one.strip(' "').lower() for one in re.split(r"\s*[\t,;]\s*|  +", start[1].strip())]
    titles = [title for title in titles if title]
    rows = read_rows(path, text, start.end(), len(titles))

    def column(pattern: str) -> np.ndarray | None:
        return next((rows[:, n] for n, one in enumerate(titles) if re.search(pattern, one)), None)

    centres, panel, target = column("wvl"), column(r"\(ref"), column(r"\(target")
    if centres is not None:
        if (percent := column(r"(reflect|tgt\./ref).*%")) is not None:
            return _target(path, centres, percent / 100)
        if (fraction := column(r"reflect|tgt\./ref")) is not None:
            return _target(path, centres, fraction)
        if panel is not None and target is not None:
            return _target(path, centres, _ratio(target, panel))
    raise _no_panel(path)


def is_asd(path: Path) -> bool:
    """By its first bytes, since old instruments number their files .000, .001 and so on."""
    with path.open("rb") as file:
        start = file.read(_ASD_HEADER)
    # Text in UTF-16 has zeros too, but not among its first three bytes.
    return _ASD_MARK.match(start) is not None and 0 in start


def read_asd(path: Path) -> Library:
    """A header, the target's counts and, from version 2 on, the panel's."""
    with path.open("rb") as file:
        data = file.read(_ASD_LIMIT)
    try:
        first, step, code = struct.unpack_from("<ffB", data, 191)
        (count,), kind = struct.unpack_from("<H", data, 204), np.dtype(_ASD_TYPES[code])
        target = np.frombuffer(data, kind, count, _ASD_HEADER).astype(float)
        end, panel = _ASD_HEADER + count * kind.itemsize, None
        if data[2:3].isdigit():
            # A flag, two dates and a description lie between the two.
            measured, length = struct.unpack_from("<H16xH", data, end)
            panel = np.frombuffer(data, kind, count, end + 20 + length)
            if not panel.any() or (not measured and data[186] != _ASD_REFLECTANCE):
                panel = None
        if not (count > 1 and first > 0 and step > 0):
            raise ValueError
    except (struct.error, KeyError, ValueError):
        raise MirostError(f"{path} is damaged or cut short; copy it again.") from None
    if panel is None and not (data[186] == _ASD_REFLECTANCE and np.median(target) < 2):
        raise _no_panel(path)
    centres = first + step * np.arange(count)
    return _target(path, centres, target if panel is None else _ratio(target, panel))


def _ratio(target: np.ndarray, panel: np.ndarray) -> np.ndarray:
    return target / np.where(panel > 0, panel, np.nan)


def _target(path: Path, nanometres: np.ndarray, reflectance: np.ndarray) -> Library:
    name = path.name if path.suffix[1:].isdigit() else path.stem
    return Library(reflectance[:, None], [name], Bands(nanometres, "nm"), [path], calibrated=True)


def _no_panel(path: Path) -> MirostError:
    return MirostError(
        f"{path} holds counts or radiance without a white reference, so no reflectance; leave it "
        "out, or export it as reflectance."
    )
