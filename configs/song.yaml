description: A song's voice, bass, drums and other notes, each as a part.
extends: default
frontend: song
unmixer: song
decoder: song
