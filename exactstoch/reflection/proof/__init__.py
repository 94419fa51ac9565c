"""What must be trusted to confirm a result, or judge an answer, under a sense and a fallback."""
