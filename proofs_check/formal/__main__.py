from proofs_check.formal.command import command

command(prog_name="python -m proofs_check.formal")
