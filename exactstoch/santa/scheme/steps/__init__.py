"""The Santa Claus scheme's part of any trace: its record, its check, and running it again."""
