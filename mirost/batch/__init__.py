"""Many inputs at once: naming their outputs, skipping what is done, and sharing the work."""
