"""The exact simplex method, for use on its own. Every outcome is checked before it is returned."""

from exactstoch.lp.search.simplex import Basis, Infeasible, Optimal, Place, Unbounded, maximise
from exactstoch.pickles import public_module

__all__ = ["Basis", "Infeasible", "Optimal", "Place", "Unbounded", "maximise"]


public_module(__name__)
