"""Training the network that names chords."""
