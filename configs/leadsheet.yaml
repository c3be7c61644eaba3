description: The tune on one staff, with chord symbols, to put on the stand.
extends: song
refiners: [beats, key, swing, chords, melody, copyist, sections]
writer: musicxml
