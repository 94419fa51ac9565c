"""The stated limits on input and on resources."""

FORMAT = 1

MAX_FILE_BYTES = 256 * 2**20
MAX_NESTING = 64
MAX_EXPONENT = 10_000
MAX_DIGITS = 20_000
# An exact value multiplies the denominators of every variable, so results need far more room.
MAX_RESULT_DIGITS = 10_000_000

DEFAULT_TIME_LIMIT_SECONDS = 60
DEFAULT_MEMORY_LIMIT_MIB = 2048
# `solve` checks its proof within its own limits, so these pass it with room for a slower machine.
VERIFY_TIME_LIMIT_SECONDS = 3 * DEFAULT_TIME_LIMIT_SECONDS
VERIFY_MEMORY_LIMIT_MIB = 2 * DEFAULT_MEMORY_LIMIT_MIB
# A solution on so few variables is valued about as quickly as the instance is read, so a limit leaves one.
FEW_VARIABLES = 4
