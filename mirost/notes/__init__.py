"""Notes: what a transcription produces, and the pitch scale they live on."""

from mirost.notes.scale import Midi, check_range, hz_to_midi, midi_to_hz, note_name, note_number
from mirost.notes.table import Note, Notes

__all__ = [
    "Midi",
    "Note",
    "Notes",
    "check_range",
    "hz_to_midi",
    "midi_to_hz",
    "note_name",
    "note_number",
]
