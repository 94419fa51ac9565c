"""One step of the stopping recursion, under the path by which version 1.0 gave it."""

from exactstoch.moved import keep_old_names
from exactstoch.prophets.problem.stopping import stopping_step

__all__ = ["stopping_step"]


keep_old_names(__name__)
