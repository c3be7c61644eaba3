"""From a performance to what a score says of each note: place, value, staff, voice and name."""
