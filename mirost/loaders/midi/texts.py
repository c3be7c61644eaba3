"""A MIDI file's names and lyrics, whose encoding the format leaves open."""

from __future__ import annotations

import re
from collections.abc import Callable

# Western words may happen to be valid Shift-JIS, but then give single, rare characters.
_KANA = re.compile("[ぁ-ヺ]|[ｦ-ﾝ][ｰﾞﾟ][ｦ-ﾝ]|ﾋﾟ")
_KANJI = re.compile(rb"(?:[\x88-\x98][\x40-\xfc]){2}|^[\x88-\x98][\x80-\xfc]$", re.MULTILINE)
_CYRILLIC_WORD = re.compile(rb"[\xa8\xc0-\xdf]?[\xb8\xe0-\xff]{3,}")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")


def guess_encoding(texts: list[bytes], warn: Callable[[str], None]) -> str:
    """One encoding for all the texts, since a single syllable is too short to tell."""
    whole = b"\n".join(texts)
    if _strictly(whole, "utf-8") is not None:
        return "utf-8"
    japanese = _strictly(whole, "cp932")
    if japanese is not None and (_KANA.search(japanese) or _KANJI.search(whole)):
        return "cp932"
    in_words = sum(map(len, _CYRILLIC_WORD.findall(whole)))
    if in_words > len(_BEYOND_ASCII.findall(whole)) / 2:
        return "cp1251"
    if re.search(rb"[\x80-\xff]{4}", whole):
        warn("has text in an unknown encoding, so its words may be garbled; save it in UTF-8")
    return "cp1252"


def decode(text: bytes, encoding: str) -> str:
    """A text that is valid UTF-8 is taken as that, whatever the file's others are."""
    return (_strictly(text, "utf-8") or text.decode(encoding, "replace")).replace("\0", "")


def _strictly(text: bytes, encoding: str) -> str | None:
    try:
        return text.decode(encoding)
    except UnicodeDecodeError:
        return None
