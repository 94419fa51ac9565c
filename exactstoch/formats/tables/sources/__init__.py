"""Where cells come from. A source knows its file format, and nothing of what the cells mean."""
