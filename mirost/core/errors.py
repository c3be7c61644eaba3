"""The errors and the warning that mirost raises on purpose."""

from collections.abc import Iterable


class MirostError(Exception):
    """A mistake in the input. Its message is one sentence, with the value and the remedy."""


class RecipeError(MirostError):
    """A mistake in a recipe, an option or a call, rather than in the data."""


class MirostWarning(UserWarning):
    """Something went wrong, and the work went on without it."""


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """The end of a sentence about a wrong name: the nearest right one, or all of them."""
    import difflib

    choices = sorted(choices)
    if nearest := difflib.get_close_matches(wrong.lower(), choices, n=1):
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(choices)}." if choices else "there are none."
