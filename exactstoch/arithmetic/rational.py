"""gmpy2's numbers under our names. `rational.pyi` gives them types that reach our users."""

from gmpy2 import mpq as Rational
from gmpy2 import mpz as Integer

__all__ = ["ONE", "ZERO", "Integer", "Rational"]

ZERO = Rational(0)
ONE = Rational(1)
