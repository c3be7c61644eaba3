"""Synthesising data and training the model. The only part of mirost that imports torch."""
