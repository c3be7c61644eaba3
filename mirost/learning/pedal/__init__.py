"""Training the small network that hears the sustain pedal."""
