"""The exact simplex method. Every outcome is checked before it is returned."""

from exactstoch.lp.search.simplex.outcomes import Basis, Infeasible, Optimal, Place, Unbounded
from exactstoch.lp.search.simplex.solver import maximise

__all__ = ["Basis", "Infeasible", "Optimal", "Place", "Unbounded", "maximise"]
