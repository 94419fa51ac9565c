"""The approximation scheme of Section 5. See docs/schemes/adaptive.md.

The steps are `discretise`, `block_adaptive`, `read_guess`, `santa_instance`, `to_blocks`, `sparsify`
and `expand`. `from_guess` and `from_reference` run them and check the claims.
"""

from exactstoch.adaptive.lemmas.blocks import BlockPolicy, Structure
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Blocking, Guess, Quota
from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.scheme.blocking import block_adaptive
from exactstoch.adaptive.scheme.driver import approximate
from exactstoch.adaptive.scheme.expansion import expand
from exactstoch.adaptive.scheme.grid import grid_guesses
from exactstoch.adaptive.scheme.guesses import read_guess
from exactstoch.adaptive.scheme.outputs import Trace
from exactstoch.adaptive.scheme.program import santa_instance, to_assignment, to_blocks
from exactstoch.adaptive.scheme.runs import from_guess, from_reference
from exactstoch.adaptive.scheme.sparsification import sparsify
from exactstoch.adaptive.scheme.support import discretise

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
