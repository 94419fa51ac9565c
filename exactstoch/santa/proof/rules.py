"""The certificate of infeasibility and its checker. See docs/certificates/santa.md."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rows import Rows


class Branch(Record, frozen=True, tag_field="rule", tag="branch"):
    """The steps that follow refute `job` at `place`, and then the node without that option."""

    job: int
    place: int


class Farkas(Record, frozen=True, tag_field="rule", tag="farkas"):
    """A price for each row. They refute the node, or take from it the options that they rule out."""

    prices: tuple[int, ...]


class SantaProof(Record, frozen=True):
    """A tree in depth-first order. It is empty unless the status is `infeasible`."""

    units: tuple[Rational, ...] = ()
    steps: tuple[Branch | Farkas, ...] = ()


def check_infeasible(problem: SantaClaus, proof: SantaProof) -> None:
    """Raise `InvalidProof` unless the steps refute every assignment."""
    node = Node(Rows(problem, proof.units))
    open_branches: list[tuple[Branch, int]] = []
    refuted = False
    for number, step in enumerate(proof.steps):
        if refuted:
            raise InvalidProof(f"step {number} comes after the end of the tree")
        if isinstance(step, Branch):
            if step.job not in node.free or step.place not in node.places[step.job]:
                raise InvalidProof(f"step {number} branches on a choice that is not open")
            open_branches.append((step, len(node.trail)))
            node.restrict(step.job, (step.place,))
            continue
        if len(step.prices) != len(node.needs) or min(step.prices, default=0) < 0:
            raise InvalidProof(f"step {number} needs a price, 0 or more, for each of {len(node.needs)} rows")
        refuted = node.apply_prices(step.prices)
        while refuted and open_branches:
            branch, mark = open_branches.pop()
            node.undo(mark)
            refuted = node.exclude(branch.job, branch.place)
    if not refuted:
        raise InvalidProof("the steps end while some assignments are not yet refuted")
