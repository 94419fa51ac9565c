"""Having Coq compute its own definitions of the steps, on Python's data."""

import re
import tempfile
from ast import literal_eval
from pathlib import Path

from exactstoch import Distribution, Rational
from proofs_check.formal.build import read_sources, working_tree
from proofs_check.formal.proofs import compile_file
from proofs_check.formal.tools import run

# Coq prints numbers in many ways, so each result is first made a tree of integers.
PREAMBLE = """
Inductive plain := Whole (n : Z) | Ratio (parts : list Z) | Items (l : list plain) | Nothing.
Class Plain A := as_plain : A -> plain.
#[local] Instance plain_Z : Plain Z := Whole.
#[local] Instance plain_nat : Plain nat := fun n => Whole (Z.of_nat n).
#[local] Instance plain_bool : Plain bool := fun b => Whole (Z.b2z b).
#[local] Instance plain_Q : Plain Q := fun x => Ratio [Qnum x; Zpos (Qden x)].
#[local] Instance plain_list A `(Plain A) : Plain (list A) := fun l => Items (map as_plain l).
#[local] Instance plain_option A `(Plain A) : Plain (option A) :=
  fun o => match o with Some a => as_plain a | None => Nothing end.
#[local] Instance plain_pair A B `(Plain A) `(Plain B) : Plain (A * B) :=
  fun p => Items [as_plain (fst p); as_plain (snd p)].
#[local] Instance plain_machine : Plain machine := fun m => as_plain (capacity m, demand m).
Close Scope R_scope. Open Scope Z_scope. Set Printing Depth 100000000.
"""


def term(value):
    """An int is a nat, a list or a tuple is a list, a Distribution is a law, and text is Coq already."""
    match value:
        case str():
            return value
        case int():
            return f"{value}%nat"
        case Distribution():
            return term([f"({term(v)}, {term(p)})" for v, p in value.atoms])
        case list() | tuple():
            return f"[{'; '.join(map(term, value))}]"
    return f"({value.numerator} # {value.denominator})%Q"


def option(value):
    return "None" if value is None else f"(Some {term(value)})"


def computed(module, cases):
    """For each case, the values of its expressions, with the definitions of a module such as paper.Steps.

    A case is a pair of dictionaries. The first binds names to data, and the second names expressions, each
    of which may use the names before it. Lists and pairs come back as tuples, and Some x as x.
    """
    lines = [f"From Exactstoch Require Import Spec {module}.", PREAMBLE]
    for data, expressions in cases:
        bindings = " ".join(f"let {name} := {term(value)} in" for name, value in (data | expressions).items())
        lines.append(f"Eval vm_compute in {bindings} Items {term([f'as_plain {e}' for e in expressions])}.")
    with working_tree(read_sources()) as tree, tempfile.TemporaryDirectory() as scratch:
        compile_file(tree, f"{module.replace('.', '/')}.v", print)
        Path(scratch, "Cases.v").write_text("\n".join(lines))
        printed = run(Path(scratch), "coqc", "-q", "-noglob", "-Q", str(tree), "Exactstoch", "Cases.v")
    results = map(_parsed, re.findall(r"=(.*?): plain", printed, re.DOTALL))
    return [dict(zip(case[1], result, strict=True)) for case, result in zip(cases, results, strict=True)]


def _parsed(text):
    text = re.sub(r"Ratio\s*\[(.*?)\]", r"(\1)", " ".join(text.split()))
    return _value(
        literal_eval(re.sub("Whole|Items", "", text).replace("Nothing", "None").replace(";", ",").strip())
    )


def _value(data):
    if isinstance(data, tuple):
        return Rational(*data)
    return tuple(map(_value, data)) if isinstance(data, list) else data


def santa_data(instance):
    """A Santa Claus instance as Coq's machines and jobs come back."""
    return {
        "Machines": tuple((machine.capacity, tuple(machine.demand)) for machine in instance.machines),
        "Jobs": tuple(tuple(map(tuple, job.loads)) for job in instance.jobs),
    }
