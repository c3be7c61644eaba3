"""From tracks and channels to the parts of a score."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mirost.loaders.midi.playing import Source
from mirost.notes import Notes
from mirost.notes.parts import DRUMS


@dataclass(eq=False)
class Player:
    """The `notes` of one track on the `channels` that belong together, and their part's `name`.

    Players of one name are the hands of a keyboard, or the pieces of a drum kit.
    """

    track: int
    channels: list[int]
    notes: Notes
    name: str

    @property
    def programs(self) -> frozenset[int]:
        return frozenset(self.notes.program.tolist())


def find_players(played: dict[Source, Notes], titles: dict[int, str], *, own: bool) -> list[Player]:
    """The players in the file's order, under their tracks' titles.

    In mirost's `own` files a track is always one player.
    """
    tracks = defaultdict(list)
    for source, notes in played.items():
        title = titles.get(source.track, "")
        name = DRUMS if source.is_drum else "" if title == DRUMS else title
        tracks[source.track].append(Player(source.track, [source.channel], notes, name))
    players = []
    for members in tracks.values():
        alike = defaultdict(list)
        for member in members:
            alike[member.name, own or member.programs].append(member)
        found = [one for group in alike.values() for one in _united(group, own, len(tracks) == 1)]
        if len(tracks) == 1 and found[0].track == 0 and sum(one.name != DRUMS for one in found) > 1:
            for player in found:  # the title is the piece's
                player.name = DRUMS if player.name == DRUMS else ""
        players += found
    return players


def _united(group: list[Player], own: bool, only_track: bool) -> list[Player]:
    """One instrument's channels in a track are one player, unless they double each other.

    Where a single track holds everything, they are one only if they differ to bend apart.
    """
    if len(group) == 1:
        return group
    notes = Notes.join(player.notes for player in group)
    doubled = ((np.diff(notes.onset) == 0) & (np.diff(notes.midi) == 0)).any()
    bent = all(player.notes.bend is not None for player in group)
    if not own and (doubled or (only_track and not bent)):
        return group
    channels = [channel for player in group for channel in player.channels]
    return [Player(group[0].track, channels, notes, group[0].name)]


def name_parts(parts: list[list[Player]]) -> None:
    """Give each part a name of its own. A lone part may stay nameless, and drums stay one kit."""
    pitched = [part for part in parts if part[0].name != DRUMS]
    channels = Counter(part[0].channels[0] for part in pitched)

    def title(player: Player) -> str:
        if player.name or len(parts) == 1:
            return player.name
        if len(pitched) == 1:
            return "other"
        channel = player.channels[0]
        return f"channel {channel + 1}" if channels[channel] == 1 else f"track {player.track + 1}"

    titles = [title(part[0]) for part in pitched]
    counts = Counter(titles)
    numbered = {name: _numbered(name, counts) for name in counts}
    for part, name in zip(pitched, titles, strict=True):
        distinct = name if counts[name] == 1 else next(numbered[name])
        for player in part:
            player.name = distinct


def _numbered(name: str, taken: Counter[str]) -> Iterator[str]:
    return (one for n in itertools.count(1) if (one := f"{name} {n}") not in taken)
