"""Training the network that hears beats and downbeats in the sound."""
