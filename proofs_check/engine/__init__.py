"""The five methods of checking, and the provers behind the inequalities."""
