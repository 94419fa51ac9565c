"""The approximation scheme for Pandora's Box with Commitment. See docs/schemes/prophets.md."""

from exactstoch.pandora.paper import to_box_policy
from exactstoch.pandora.scheme.driver import approximate

__all__ = ["approximate", "to_box_policy"]
