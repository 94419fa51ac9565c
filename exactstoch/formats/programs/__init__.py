"""Linear programs as MPS and CPLEX LP files, with every number exact. Libraries read these as doubles."""
