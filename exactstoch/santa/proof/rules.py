"""The certificate of infeasibility and its checker. See docs/certificates/santa.md."""

from typing import TypeAlias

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


class Covers(Record, frozen=True, tag_field="rule", tag="covers"):
    """A cost for each job, and the least cost of a cover of each machine. They refute the node.

    The prices, one for each row, only shorten the check.
    """

    costs: tuple[int, ...]
    least: tuple[int, ...]
    prices: tuple[int, ...]


Step: TypeAlias = Branch | Farkas | Covers


class SantaProof(Record, frozen=True):
    """A tree in depth-first order. It is empty unless the status is `infeasible`."""

    units: tuple[Rational, ...] = ()
    steps: tuple[Step, ...] = ()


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
        _require(number, step.prices, "a price", len(node.needs), "rows")
        if isinstance(step, Covers):
            _check_covers(number, step, node)
        refuted = isinstance(step, Covers) or node.apply_prices(step.prices)
        while refuted and open_branches:
            branch, mark = open_branches.pop()
            node.undo(mark)
            refuted = node.exclude(branch.job, branch.place)
    if not refuted:
        raise InvalidProof("the steps end while some assignments are not yet refuted")


def _check_covers(number: int, step: Covers, node: Node) -> None:
    from exactstoch.santa.proof.covers import refutes

    _require(number, step.costs, "a cost", len(node.places), "jobs")
    _require(number, step.least, "a least cost", node.rows.nobody, "machines")
    if not refutes(node, step.costs, step.least, step.prices):
        raise InvalidProof(f"the costs of step {number} do not refute its node")


def _require(number: int, values: tuple[int, ...], what: str, count: int, things: str) -> None:
    if len(values) != count or min(values, default=0) < 0:
        raise InvalidProof(f"step {number} needs {what}, 0 or more, for each of {count} {things}")
