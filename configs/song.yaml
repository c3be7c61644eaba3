description: A song's voice, bass, drums and other notes, each as a part.
extends: default
cost: {model: dense}  # it hears a band's mix better than the gated default
frontend: song
unmixer: song
decoder: song
