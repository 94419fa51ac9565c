"""Prophets and Adaptive ProbeMax by the model checker Storm, on rationals: `python -m ... INSTANCE.json`.

Each becomes a Markov decision process in the PRISM language, straight from its definition. A state has
the variables used so far, and the position, among all values, of the one that is held. None is negative.
"""

import json
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

import stormpy


def program(instance):
    laws = [
        [(Fraction(x), Fraction(p)) for x, p in zip(v["values"], v["probabilities"], strict=True)]
        for v in instance["variables"]
    ]
    positions = {x: i for i, x in enumerate(sorted({Fraction(0), *(x for law in laws for x, _ in law)}))}
    recall = instance["problem"] == "adaptive-probemax"
    used = [f"used{j}" for j in range(len(laws))]
    yield from ("mdp", "module player", "done : bool init false;", f"held : [0..{len(positions)}] init 0;")
    yield from (f"{name} : [0..1] init 0;" for name in used)
    for name, law in zip(used, laws, strict=True):
        if recall:
            guard = f"{'+'.join(used)} < {instance['k']}"
            after = {x: f"max(held, {positions[x]})" for x, _ in law}
        else:
            # Passing is a step of its own, so that the choice of the next variable is made once for each set.
            guard, after = "held=0", positions
        outcomes = " + ".join(f"{_exact(p)} : ({name}'=1) & (held'={after[x]})" for x, p in law)
        yield f"[] !done & {name}=0 & {guard} -> {outcomes};"
    if not recall:
        yield "[] !done & held>0 -> (held'=0);"
    cleared = "".join(f" & ({name}'=0)" for name in ("held", *used))
    yield from (f"[take] !done -> (done'=true){cleared};", "[] done -> true;", "endmodule", "rewards")
    yield from (f"[take] held={i} : {_exact(x)};" for x, i in positions.items())
    yield "endrewards"


def _exact(number):
    """With a decimal point, a literal is read as a rational of any length."""
    return f"{number.numerator}.0/{number.denominator}.0"


def optimum(instance):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.prism")
        path.write_text("\n".join(program(instance)))
        parsed = stormpy.parse_prism_program(path)
    best = stormpy.parse_property("Rmax=? [F done]", parsed)
    model = stormpy.build_model[stormpy.Rational](parsed, [best])
    result = stormpy.model_checking(model, best, only_initial_states=True)
    return Fraction(str(result.get_value(model.initial_states[0])))


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    print(json.dumps({"status": "optimal", "value": str(optimum(json.loads(Path(sys.argv[1]).read_text())))}))
