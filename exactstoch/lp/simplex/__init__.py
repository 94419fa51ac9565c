"""The exact simplex method. Every outcome is checked before it is returned."""

from exactstoch.lp.simplex.outcomes import Basis, Infeasible, Optimal, Place, Unbounded
from exactstoch.lp.simplex.solver import maximise

__all__ = ["Basis", "Infeasible", "Optimal", "Place", "Unbounded", "maximise"]
