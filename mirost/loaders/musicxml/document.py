"""Unpacking and parsing a MusicXML file, which may ask for nothing outside itself."""

from __future__ import annotations

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any

from lxml import etree

from mirost.errors import MirostError
from mirost.files.text import read_bytes

MAX_BYTES = 64 << 20  # packed or unpacked

_DAMAGED = (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, NotImplementedError)


def open_document(path: Path) -> Any:
    """The root element of a score, plain or compressed."""
    data = read_bytes(path, MAX_BYTES)
    root = _parse(_unpack(data, path) if data.startswith(b"PK") else data, path)
    if root.tag not in ("score-partwise", "score-timewise"):
        raise MirostError(f"{path} is XML, but no MusicXML score; export the score as MusicXML.")
    return root


def _parse(data: bytes, path: Path) -> Any:
    parser = etree.XMLParser(
        resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True
    )
    try:
        return etree.fromstring(data.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        raise MirostError(f"{path} is not valid XML ({error.msg}); export it again.") from None


def _unpack(data: bytes, path: Path) -> bytes:
    def member(name: str) -> bytes:
        with archive.open(name) as file:
            content = file.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise MirostError(f"{path} unpacks to more than the limit of {MAX_BYTES >> 20} MB.")
        return content

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            listing = _parse(member("META-INF/container.xml"), path)
            first = listing.find(".//{*}rootfile")
            return member("" if first is None else first.get("full-path", ""))
    except _DAMAGED:
        raise MirostError(
            f"{path} is a damaged archive, or holds no score; export it again."
        ) from None
