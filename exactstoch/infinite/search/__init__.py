"""Untrusted: whatever finds solutions on any laws, and the finite laws that prove them good."""
