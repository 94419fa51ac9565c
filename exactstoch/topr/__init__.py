"""ProbeTop-r (Section 6.2)."""
