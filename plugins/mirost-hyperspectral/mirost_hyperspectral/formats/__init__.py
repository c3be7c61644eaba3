"""The file formats of scenes and of spectral libraries."""
