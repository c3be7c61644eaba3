"""Pictures of results and of the method. Only `canvas` imports matplotlib, and only when used."""
