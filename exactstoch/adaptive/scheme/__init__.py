"""The approximation scheme of Section 5. Read `adaptive.paper` first, and see docs/schemes/adaptive.md.

The steps are `discretise`, `block_adaptive`, `read_guess`, `santa_instance`, `to_blocks`, `sparsify`
and `expand`. `from_guess` and `from_reference` run them and check the claims.
"""

from exactstoch.adaptive.lemmas import Blocking
from exactstoch.adaptive.paper import (
    BlockPolicy,
    Discretised,
    Guess,
    Parameters,
    Quota,
    Structure,
    discretise,
    expand,
    read_guess,
    santa_instance,
    sparsify,
    to_assignment,
    to_blocks,
)
from exactstoch.adaptive.scheme.blocking import block_adaptive
from exactstoch.adaptive.scheme.driver import approximate, from_guess, from_reference
from exactstoch.adaptive.scheme.guesses import grid_guesses
from exactstoch.adaptive.scheme.trace import Trace
from exactstoch.pickles import public_module

__all__ = [
    "BlockPolicy",
    "Blocking",
    "Discretised",
    "Guess",
    "Parameters",
    "Quota",
    "Structure",
    "Trace",
    "approximate",
    "block_adaptive",
    "discretise",
    "expand",
    "from_guess",
    "from_reference",
    "grid_guesses",
    "read_guess",
    "santa_instance",
    "sparsify",
    "to_assignment",
    "to_blocks",
]


public_module(__name__)
