"""One step of the stopping recursion, under the path by which version 1.0 gave it."""

from exactstoch.prophets.problem.stopping import stopping_step

__all__ = ["stopping_step"]
