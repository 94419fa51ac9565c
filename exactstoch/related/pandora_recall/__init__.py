"""Weitzman's Pandora's Box, in which any prize that has been seen can still be taken."""
