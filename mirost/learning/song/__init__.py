"""Making songs with known parts, and the two networks that learn to hear those parts."""
