"""`python -m proofs_check.formal`."""

import sys

from exactstoch.cli.common import exit_code, run_program
from proofs_check.formal.command import command

if __name__ == "__main__":
    run_program(lambda: exit_code(command, "python -m proofs_check.formal", sys.argv[1:]))
