"""Fitting the library to the mixture: all of it, each component, each multiplet, line widths.

All work on N bins and N x K components, and count moves in bins.
"""
