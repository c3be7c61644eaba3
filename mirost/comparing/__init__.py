"""Scoring results against references, and picking the best of several recipes."""
