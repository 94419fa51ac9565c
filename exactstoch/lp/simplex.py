"""The exact simplex method, for use on its own. Every outcome is checked before it is returned."""

from exactstoch.lp.search.simplex import Basis, Infeasible, Optimal, Place, Unbounded, maximise

__all__ = ["Basis", "Infeasible", "Optimal", "Place", "Unbounded", "maximise"]
