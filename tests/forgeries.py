"""Running a predicate of the paper on true objects, and with one of them forged."""

from exactstoch import ClaimViolation, Ledger


def holds(predicate, names, objects):
    """Whether the predicate counts something as held on the objects of these names, and raises nothing."""
    ledger = Ledger()
    try:
        predicate(ledger, *(objects[name] for name in names))
    except ClaimViolation:
        return False
    return any(tally.held for tally in ledger.tallies().values())
