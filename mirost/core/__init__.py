"""The framework: data, stage contracts, plugins, recipes, the pipeline and its cache."""
