"""Opening a file or a pipe with the decoder that its content calls for."""

from __future__ import annotations

import functools
import os
import re
import shutil
import sys
import weakref
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path

from mirost.errors import MirostError
from mirost.files.receipts import digest
from mirost.files.text import cannot_read
from mirost.readers.audio.containers import Extent, measure, tidy
from mirost.readers.audio.joined import find_parts, join
from mirost.readers.audio.recording import CUT_SHORT, DAMAGED, Recording
from mirost.readers.audio.section import Section
from mirost.readers.audio.tracks import check_track

STANDARD_INPUT = Path("-")

_EXTENSIONS = re.compile(
    r"\.(wave?|bwf|rf64|w64|aif[fc]?|caf|au|snd|flac|wv|ape|tta|ds[fd]|dff|mp[234]|mpga|m4[abrv]"
    r"|aac|e?ac3|dts|amr|og[agv]|opus|spx|wm[av]|asf|mov|3g[p2]|mk[av]|web[ma]|avi|flv|mpe?g"
    r"|m2?ts|vob|mxf)",
    re.IGNORECASE,
)
_SIGNATURES = re.compile(
    rb"(RIF[FX]|RF64|BW64)....(WAVE|AVI )|riff\x2e\x91|FORM....AIF[FC]|caff\0|\.snd\0|fLaC|OggS\0"
    rb"|ID3[\2-\4]|\xff[\xfb\xfa\xf3\xf2\xe3\xe2\xf1\xf9]|....ftyp(M4[ABV]|mp4|iso|qt|3g|dash)"
    rb"|\x1a\x45\xdf\xa3|\x30\x26\xb2\x75|wvpk|\x47\x40[\0\x11]",
    re.DOTALL,
)
# What a file that no decoder takes may be instead, and what to do about it.
_MISTAKES = {
    rb"\Z": "is empty; give a sound file",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|\?xml|!--|script|meta)": (
        "is a web page, not a sound file; download the sound itself"
    ),
    rb"MThd|RIFF....RMID": "is a MIDI file, not a recording; give a sound file",
    rb"version https://git-lfs": "is a Git LFS pointer, not a sound file; run 'git lfs pull'",
    rb"#EXTM3U|\[playlist|ffconcat": "is a playlist, not a sound file; give the files in it",
    _SIGNATURES.pattern: "is too damaged or incomplete to decode; copy or export it again",
    rb"": "is not a sound file in a known format; convert it to WAV or FLAC",
}


def open_recording(path: Path, track: int | None = None) -> Recording:
    """A sound file, a video, a pipe, or standard input as "-". Its samples are not read yet."""
    name = "Standard input" if path == STANDARD_INPUT else str(path)
    try:
        if path != STANDARD_INPUT and path.is_file():
            return _open_file(path, name, track)
        return _spool(path, name, track)
    except OSError as error:
        raise cannot_read(path, error) from None


def is_recording(path: Path) -> bool:
    """Whether a file found in a folder is meant as a recording, by its name or its first bytes."""
    if _EXTENSIONS.fullmatch(path.suffix):
        return os.path.isfile(path) or not os.path.exists(path)  # a broken link is to be reported
    try:
        return path.is_file() and bool(_SIGNATURES.match(Section(path).head()))
    except OSError:
        return False


def _open_file(path: Path, name: str, track: int | None) -> Recording:
    extents = {section: measure(section) for section in map(tidy, find_parts(path))}
    opened = [_open_part(section, name, extent, track) for section, extent in extents.items()]
    if not (parts := [part for part in opened if part]):
        head = Section(path).head()
        mistake = next(text for sign, text in _MISTAKES.items() if re.match(sign, head, re.DOTALL))
        raise MirostError(f"{name} {mistake}.")
    recording = parts[0] if len(parts) == 1 else join(parts)
    if len(parts) < len(opened):
        recording.report(DAMAGED)
    if any(extent.cut_short for extent in extents.values()):
        recording.report(CUT_SHORT)

    @functools.lru_cache(1)
    def content(_size: int, _modified: int) -> str:
        return f"{digest(path)} {track}"

    return replace(recording, digest=lambda: content((now := path.stat()).st_size, now.st_mtime_ns))


def _open_part(section: Section, name: str, extent: Extent, track: int | None) -> Recording | None:
    from mirost.readers.audio.ffmpeg import open_with_ffmpeg
    from mirost.readers.audio.sndfile import open_with_sndfile

    if recording := open_with_sndfile(section, name, extent):
        check_track(name, track, 1)
    return recording or open_with_ffmpeg(section, name, extent, track)


def _spool(path: Path, name: str, track: int | None) -> Recording:
    """Copy a pipe to a temporary file: many formats cannot be decoded without seeking."""
    import tempfile

    with nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else path.open("rb") as pipe:
        if pipe.isatty() or path.is_char_device():
            raise MirostError(f"{name} is a terminal or a device; give a file, or pipe one in.")
        handle, copy = tempfile.mkstemp(prefix="mirost-")
        try:
            with open(handle, "wb") as file:
                shutil.copyfileobj(pipe, file)
            recording = _open_file(Path(copy), name, track)
        except BaseException as error:
            _remove(copy)
            if isinstance(error, OSError):
                raise MirostError(
                    f"{name} cannot be copied to {Path(copy).parent}: {error.strerror}; set TMPDIR "
                    "to another folder."
                ) from None
            raise
    weakref.finalize(recording, _remove, copy)
    return recording


def _remove(copy: str) -> None:
    with suppress(OSError):  # Windows keeps a file that an unfinished read still holds open
        os.unlink(copy)
