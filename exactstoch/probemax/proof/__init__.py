"""Trusted: all that is needed to check a result for ProbeMax."""

from exactstoch.moved import keep_old_names

keep_old_names(__name__)
