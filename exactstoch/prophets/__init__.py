"""Free-Order Prophets (Section 3)."""
