"""Sound that mirost makes: the parts of a recording, and notes played back."""
