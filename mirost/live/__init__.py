"""Notes as they are played: from a microphone or a pipe, to a terminal, a port or a program."""
