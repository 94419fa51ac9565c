"""Non-adaptive ProbeMax (Section 4)."""
