"""The learned model at run time: its file, its inputs and its transport kernels. No torch."""
