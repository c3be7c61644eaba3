"""Which files belong together in a data set, as data sets are published.

A file is named by its path less the extension. Partners have the same name; or they lie in sibling
folders, such as audio/ and annotation/; or one stem has a suffix, such as _mic. Where that leaves a
doubt, there is no partner: a wrong one would give wrong scores without a sign.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

# One or two words after a stem. A number is no suffix: take_2 is another take.
_SUFFIX = re.compile(r"(?=(?:[-_. ][^\W\d_][^\W_]*){1,2}$)")
_WORD = re.compile(r"[^\W_]+")


class Partners(NamedTuple):
    """The partner `found` for each name, and for the `doubtful` ones the files in question."""

    found: dict[str, str]
    doubtful: dict[str, list[str]]


def find_partners(wanted: Collection[str], offered: Collection[str]) -> Partners:
    """Find each wanted name's partner among those offered.

    A wanted file that has one of the very same name keeps it, and is doubtful as well if another
    folder has a spare one for it.
    """
    exact = {name: name for name in wanted if name in offered}
    spare = [name for name in offered if name not in exact]
    claims: dict[str, dict[str, tuple[int, ...]]] = defaultdict(dict)
    doubtful = {}
    for name, distances in _candidates(wanted, spare).items():
        nearest = _nearest(distances)
        if name in exact:
            if others := [one for one in nearest if _folder(one) != _folder(name)]:
                doubtful[name] = [name, *others]
        elif len(nearest) > 1:
            doubtful[name] = nearest
        else:
            suffixes, *folders = distances[nearest[0]]
            claims[nearest[0]][name] = (suffixes > 0, *folders)
    found = dict(exact)
    for partner, distances in claims.items():
        nearest = _nearest(distances)
        # One performance may come from several microphones, each with a folder and a suffix.
        if len(set(map(_folder, nearest))) == len(set(map(_stem, nearest))) == len(nearest):
            found |= dict.fromkeys(nearest, partner)
        else:
            doubtful |= {name: [partner] for name in nearest}
    return Partners({name: found[name] for name in wanted if name in found}, doubtful)


def _candidates(
    wanted: Collection[str], spare: Iterable[str]
) -> dict[str, dict[str, tuple[int, ...]]]:
    """For each wanted name, the spare ones that could be its partner, with how far off they are."""
    by_stem, by_base = defaultdict(list), defaultdict(list)
    for other in spare:
        by_stem[_stem(other)].append(other)
        for base in _bases(other):
            by_base[base].append(other)
    folders = set(map(_folder, wanted))
    candidates: dict[str, dict[str, tuple[int, ...]]] = defaultdict(dict)
    for name in wanted:
        stem, here = _stem(name), _folder(name)
        shorter = [other for base in _bases(name) for other in by_stem[base]]
        for other in (*by_stem[stem], *by_base[stem], *shorter):
            there = _folder(other)
            # A folder that has wanted files of its own holds the partners of those.
            if there == here or (there not in folders and _siblings(here, there)):
                shared = set(_WORD.findall("/".join(here))) & set(_WORD.findall("/".join(there)))
                suffixes = abs(len(_WORD.findall(stem)) - len(_WORD.findall(_stem(other))))
                candidates[name][other] = (suffixes, there != here, -len(shared))
    return candidates


def _nearest(distances: dict[str, tuple[int, ...]]) -> list[str]:
    least = min(distances.values())
    return [name for name, distance in distances.items() if distance == least]


def _siblings(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Whether two paths part at one place, as do set/audio/cello and set/labels/notes/cello."""
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        while one and other and one[end] == other[end]:
            one, other = one[rest], other[rest]
    return min(len(one), len(other)) <= 1


def _folder(name: str) -> tuple[str, ...]:
    return tuple(name.split("/")[:-1])


def _stem(name: str) -> str:
    return name.rpartition("/")[2]


def _bases(name: str) -> list[str]:
    """The stem without what may be a suffix."""
    return [_stem(name)[: match.start()] for match in _SUFFIX.finditer(_stem(name), 1)]
