"""An exact presolve: a smaller program, whose certificates are carried back. Nothing here is trusted."""
