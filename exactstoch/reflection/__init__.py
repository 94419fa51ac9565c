"""A problem with a `sense` or a `fallback`, reduced to a plain one by reflecting and shifting."""
