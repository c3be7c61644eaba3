"""The errors and the warning that mirost raises on purpose."""

import re
from collections.abc import Iterable

# Codes that steer a terminal, break a line or reverse it, and the stand-ins for undecodable bytes.
_UNPRINTABLE = r"[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


class MirostError(Exception):
    """A mistake in the input. Its message is one sentence, with the value and the remedy."""

    def __str__(self) -> str:
        return printable(super().__str__())


class RecipeError(MirostError):
    """A mistake in a recipe, an option or a call, rather than in the data."""


class MirostWarning(UserWarning):
    """Something went wrong, and the work went on without it."""

    def __str__(self) -> str:
        return printable(super().__str__())


def printable(text: str, keep: str = "") -> str:
    """A text with its control characters, but for those to `keep`, written as escapes."""
    if text.isprintable():
        return text
    return re.sub(_UNPRINTABLE, lambda one: one[0] if one[0] in keep else ascii(one[0])[1:-1], text)


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """The end of a sentence about a wrong name: the nearest right one, or all of them."""
    import difflib

    choices = sorted(choices)
    if nearest := difflib.get_close_matches(wrong.lower(), choices, n=1):
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(choices)}." if choices else "there are none."
