"""`python -m proofs_check.formal`."""

import sys

from exactstoch.cli.exits import starting

if __name__ == "__main__":
    with starting():
        from exactstoch.cli.common import exit_code, run_program
        from proofs_check.formal.command import command
    run_program(lambda: exit_code(command, "python -m proofs_check.formal", sys.argv[1:]))
