"""Pictures of results, drawn with the extra `plot`. Floats appear here as coordinates only."""
