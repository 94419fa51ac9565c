"""A checker of certificates that is proved correct in Coq. See docs/formal.md."""
