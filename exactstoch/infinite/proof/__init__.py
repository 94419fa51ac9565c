"""What is trusted about laws with infinitely many values. docs/certificates/laws.md has the proofs."""
