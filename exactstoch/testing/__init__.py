"""Testing your own solver from Python: fuzzing, assertions, and Hypothesis strategies."""

from exactstoch.fuzzing.campaign import fuzz
from exactstoch.fuzzing.failure import Failure
from exactstoch.fuzzing.replay import replay
from exactstoch.fuzzing.report import Report
from exactstoch.fuzzing.shape import Shape
from exactstoch.fuzzing.vectors import vectors
from exactstoch.pickles import public_module
from exactstoch.testing import strategies
from exactstoch.testing.assertions import assert_accepted, assert_conforms, conformance_test

__all__ = [
    "Failure",
    "Report",
    "Shape",
    "assert_accepted",
    "assert_conforms",
    "conformance_test",
    "fuzz",
    "replay",
    "strategies",
    "vectors",
]


public_module(__name__)
