"""What all problems share: records, budgets, outcomes and the shape of a table row."""
