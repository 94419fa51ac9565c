"""Files in and out: text decoding, JSON and tables."""
