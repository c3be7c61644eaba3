"""Two tracks that are the hands of one keyboard."""

from __future__ import annotations

import re

import numpy as np

from mirost.loaders.midi.parts import Player
from mirost.notes.parts import DRUMS, KEYBOARDS, fitting_program

_HARP = 46
_APART = 5  # semitones between the middles of two hands that no name tells apart
_RIGHT = r"right|r\.? ?h|r|rechte?s?|droite|m\.? ?d|destra|derecha|treble|upper"
_LEFT = r"left|l\.? ?h|l|linke?s?|gauche|m\.? ?[gsi]|sinistra|izquierda|bass|lower"
_SIDES = [
    re.compile(rf"((main|mano) )?(?<![a-z])({words})(?![a-z])\.?( ?(hand|staff))?|{sign}手?", re.I)
    for words, sign in ((_RIGHT, "右"), (_LEFT, "左"))
]


def pair_hands(players: list[Player], *, own: bool) -> list[list[Player]]:
    """The players of each part. A pair of hands gets one name, and each hand its staff."""
    parts, index = [], 0
    while index < len(players):
        pair = players[index : index + 2]
        if len(pair) < 2 or DRUMS in (pair[0].name, pair[1].name):
            hands = None
        elif own:
            hands = (pair[0].name, pair) if pair[0].name == pair[1].name else None
        else:
            hands = _by_name(pair) or _by_name(pair[::-1]) or _by_likeness(players, index)
        if hands:
            for staff, hand in enumerate(hands[1], 1):
                hand.name, hand.notes = hands[0], hand.notes.replace(staff=staff)
        parts.append(hands[1] if hands else pair[:1])
        index += len(parts[-1])
    return parts


def _by_name(pair: list[Player]) -> tuple[str, list[Player]] | None:
    """Such as "Piano right" and "Piano left". Two that play alike are a stereo pair instead."""
    names = []
    for player, side in zip(pair, _SIDES, strict=True):
        rest, count = side.subn(" ", player.name)
        if not count:
            return None
        names.append(" ".join(re.sub(r"[(\[]\s*[)\]]", "", rest).split()).strip(" -_:,/"))
    same_name = names[0].casefold() == names[1].casefold()
    if same_name and _is_one_keyboard(pair, names[0]) and _distance(pair) > 0:
        return names[0] or "Piano", pair
    return None


def _by_likeness(players: list[Player], index: int) -> tuple[str, list[Player]] | None:
    """Two of one name, the higher first. Notation programs may name only the first staff."""
    pair = players[index : index + 2]
    name = pair[0].name
    if pair[1].name not in (name, "") or not _is_one_keyboard(pair, name):
        return None
    # Three or more nameless tracks on the default instrument are more likely an ensemble.
    neighbours = players[max(0, index - 1) : index] + players[index + 2 : index + 3]
    among_more = any(one.name == name and one.programs == pair[0].programs for one in neighbours)
    if among_more and "piano" not in name.casefold():
        return None
    return (name, pair) if _distance(pair) >= _APART else None


def _is_one_keyboard(pair: list[Player], name: str) -> bool:
    programs = pair[0].programs | {fitting_program(name)}
    keyboard = all(program < KEYBOARDS or program == _HARP for program in programs)
    return keyboard and pair[0].programs == pair[1].programs


def _distance(pair: list[Player]) -> float:
    return float(np.median(pair[0].notes.midi) - np.median(pair[1].notes.midi))
