"""A task with a result class of its own. Its decoder does not say what it gives."""

from dataclasses import dataclass

import mirost


@dataclass
class Mood:
    name: str


def find_mood(blocks, *, border: float = 66):
    whole = mirost.join(blocks)
    weights = whole.values.sum(axis=1)
    middle = weights @ mirost.hz_to_midi(whole.positions) / weights.sum()
    return Mood("bright" if middle > border else "dark")


class SaveMood:
    takes, extensions = Mood, (".mood", ".tsv")

    def __call__(self, mood, path):
        path.write_text(mood.name)


class LoadMood:
    gives, extensions = Mood, (".mood", ".tsv")

    def __call__(self, path):
        return Mood(path.read_text(encoding="utf-8"))


class SameMood:
    takes = Mood

    def __call__(self, reference, estimate):
        return {"accuracy": float(reference == estimate)}


class LoadLetters:
    """A format of notes: a letter for each second."""

    gives, extensions = mirost.Notes, (".letters",)

    def __call__(self, path):
        pitches = [60 + "c d ef g a b".index(letter) for letter in path.read_text()]
        return mirost.Notes([(n, n + 1, midi) for n, midi in enumerate(pitches)])


@mirost.hookimpl
def mirost_decoders():
    return {"mood": find_mood}


@mirost.hookimpl
def mirost_writers():
    return {"mood": SaveMood}


@mirost.hookimpl
def mirost_loaders():
    return {"mood": LoadMood, "letters": LoadLetters}


@mirost.hookimpl
def mirost_evaluators():
    return {"mood": SameMood}
