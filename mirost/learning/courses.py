"""What `mirost train` can teach: each task's network, its lessons, and how long it takes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from mirost.learning import shards
from mirost.learning.accents.lessons import accent_lessons
from mirost.learning.accents.network import Accents
from mirost.learning.beats.lessons import beat_lessons
from mirost.learning.beats.network import Beats
from mirost.learning.chords.lessons import chord_lessons
from mirost.learning.chords.network import Chords
from mirost.learning.hands.lessons import hand_lessons
from mirost.learning.hands.network import Hands
from mirost.learning.learner import Learner, Lessons
from mirost.learning.network import Network
from mirost.learning.pedal.lessons import pedal_lessons
from mirost.learning.pedal.network import Pedal
from mirost.learning.plan import Run
from mirost.learning.song.drums import Drums
from mirost.learning.song.lines import Lines
from mirost.learning.song.scenes import DRUM_SCENES, SCENES
from mirost.model.file import Task


class Course(NamedTuple):
    """`clips` and `steps` are those of a new network. A refiner's course `needs_scores`."""

    network: type[Learner]
    lessons: Callable[[Any, Run], Lessons]
    clips: int
    steps: int
    needs_scores: bool = False


COURSES: dict[Task, Course] = {
    "notes": Course(Network, shards.note_lessons, 16_000, 26_000),
    "lines": Course(Lines, partial(shards.song_lessons, scenes=SCENES), 4500, 6000),
    "drums": Course(Drums, partial(shards.song_lessons, scenes=DRUM_SCENES), 8000, 20_000),
    "beats": Course(Beats, beat_lessons, 640, 3000, needs_scores=True),
    "accents": Course(Accents, accent_lessons, 2000, 12_000, needs_scores=True),
    "pedal": Course(Pedal, pedal_lessons, 1600, 2000, needs_scores=True),
    "hands": Course(Hands, hand_lessons, 0, 5000, needs_scores=True),
    "chords": Course(Chords, chord_lessons, 800, 2000),
}
