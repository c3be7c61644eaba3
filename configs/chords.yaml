description: The chords of a recording or a file of notes.
extends: default
refiners: [beats, key, chords]
writer: lab
