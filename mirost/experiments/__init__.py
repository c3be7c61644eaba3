"""Comparing recipes on labelled recordings, and the paper's experiments."""
