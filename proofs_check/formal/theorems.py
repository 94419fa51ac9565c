"""Which of the paper's claims Coq has proved. The answer is read from what Coq prints."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from exactstoch.claims import CLAIM_IDS
from proofs_check.formal.build import read_sources, working_tree
from proofs_check.formal.proofs import compile_file, require_only_axioms
from proofs_check.formal.tools import BuildError

PINS = "paper/Theorems.v"


@dataclass(frozen=True)
class Theorems:
    """Claims by their names in docs/paper.md, and the `further` statements proved, by their names in Coq."""

    proved: tuple[str, ...]
    open: tuple[str, ...]
    further: tuple[str, ...]

    def __str__(self) -> str:
        groups = {"Proved": self.proved, "Also proved": self.further, "Open": self.open}
        lines = [f"{heading}: {', '.join(names)}." for heading, names in groups.items() if names]
        return "\n".join(
            [f"Coq has proved {len(self.proved)} of the paper's {len(CLAIM_IDS)} claims.", *lines]
        )


def coq_name(claim: str) -> str:
    return re.sub(r"[-.]", "_", claim)


def check_theorems(report: Callable[[str], None]) -> Theorems:
    """Have Coq check the present sources, or raise `BuildError`. `report` is told each file checked."""
    with working_tree(read_sources()) as tree:
        return theorems_in(tree, report)


def theorems_in(tree: Path, report: Callable[[str], None]) -> Theorems:
    # Coq prints a name, then its type on indented lines, and then the assumptions.
    printed = re.fullmatch(r"theorems\n((?: .*\n)+)((?s:.*))", compile_file(tree, PINS, report))
    if printed is None:
        raise BuildError(f"{PINS} does not print the type of its theorems")
    require_only_axioms(printed[2])
    factors = [factor.strip() for factor in printed[1].strip().removeprefix(":").split("*")]
    # Only a whole factor is proved: a statement that occurs in a longer one may be its hypothesis.
    matches = [re.fullmatch(r"Statements(?:\.\w+)*\.(\w+)", factor) for factor in factors if factor != "unit"]
    if not all(matches):
        raise BuildError(f"{PINS} has a theorem whose type is not a statement of paper/Statements.v")
    names = [match[1] for match in matches if match]
    return Theorems(
        proved=tuple(claim for claim in CLAIM_IDS if coq_name(claim) in names),
        open=tuple(claim for claim in CLAIM_IDS if coq_name(claim) not in names),
        further=tuple(name for name in names if name not in map(coq_name, CLAIM_IDS)),
    )
