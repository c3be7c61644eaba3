"""Types of flags that take what musicians say."""


def pitch(text: str) -> int:
    """A note, by its name or its MIDI number."""
    from mirost.notes.scale import parse_pitch

    return parse_pitch(text)


def program(text: str) -> int:
    """A General MIDI instrument, by its name or its number."""
    from mirost.notes.instruments import parse_program

    return parse_program(text)
