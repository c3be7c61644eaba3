"""The public functions, each a job in one call."""
