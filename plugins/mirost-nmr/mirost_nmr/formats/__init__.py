"""The file formats of processed 1D spectra."""
