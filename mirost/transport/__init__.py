"""Transport for its own sake: the plans behind activations, and measures of fit."""
