description: Learned transport, for any pitched instruments.
reader: audio
frontend: pitch
cost: learned
dictionary: dirac
unmixer: learned
decoder: onsets
writer: midi
