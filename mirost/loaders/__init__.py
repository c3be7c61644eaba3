"""Loaders: results from the files that they were saved in."""
