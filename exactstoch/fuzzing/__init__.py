"""Testing other people's solvers: generate instances, ask the suspect, judge, shrink and report."""
