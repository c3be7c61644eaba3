"""Training the models of the refiners `beats` and `key`."""
