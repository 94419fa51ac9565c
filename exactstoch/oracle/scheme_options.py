"""The options that only a scheme takes: `parameter`, `guess` and `trace`."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Json, Record
from exactstoch.core.run import Run
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.instances import AnyProblem, body_of, read_instance
from exactstoch.formats.json_text import dump_json, parse_json
from exactstoch.formats.output import require_writable, write_atomically
from exactstoch.formats.results import AnyOutcome
from exactstoch.formats.text import FilePath, decode, read_bytes, source_name
from exactstoch.formats.traces import inner_trace, tracing_of, write_trace
from exactstoch.guessing.best import accounted
from exactstoch.kinds import kind_of
from exactstoch.limits import MAX_RESULT_DIGITS

TraceTarget: TypeAlias = FilePath | Callable[[dict[str, Json]], object]


@dataclass(frozen=True)
class SchemeOptions:
    """The options as a caller gave them."""

    parameter: Mapping[str, Number | float] | None = None
    guess: Mapping[str, object] | FilePath | None = None
    trace: TraceTarget | None = None

    def refuse(self) -> None:
        """Raise `InputError` if any is given, for a method that takes none."""
        for name, given in (
            ("parameter", self.parameter or None),
            ("guess", self.guess),
            ("trace", self.trace),
        ):
            if given is not None:
                raise InputError(f"only a scheme takes --{name}; add --method scheme, or leave it out")

    def applied(self, problem: AnyProblem, run: Run, records: list[Record]) -> Run:
        """The run with these options checked and filled in. Its trace will be appended to `records`."""
        parameters = _parameters(problem, {} if self.parameter is None else self.parameter)
        if self.trace is not None:
            tracing_of(problem.problem_name)
            if isinstance(self.trace, str | os.PathLike):
                require_writable(self.trace)
            elif not callable(self.trace):
                raise InputError(
                    f"trace is {quoted(self.trace)}; give a path, or a function of the JSON data"
                )
            run = replace(run, trace=records.append)
        if self.guess is None:
            return replace(run, parameters=parameters)
        if run.guesses != "guided":
            raise InputError("--guess and --guesses both say where the guess comes from; leave one out")
        tracing_of(problem.problem_name)
        trace, its_own = _read_guess(problem, self.guess, run)
        return replace(run, guess=trace, parameters={**its_own, **parameters})

    def deliver(self, problem: AnyProblem, run: Run, records: list[Record], solution: object) -> None:
        """Write the trace of the solution, or say that there is none. A limit can leave a trivial one."""
        if self.trace is None:
            return
        if not records or getattr(records[-1], "solution", solution) != solution:
            run.budget.announce("no guess gave a solution, so no trace is written")
        elif isinstance(self.trace, str | os.PathLike):
            write_atomically(self.trace, dump_json(write_trace(problem, records[-1])))
        else:
            self.trace(write_trace(problem, records[-1]))


def with_account(outcome: AnyOutcome, run: Run) -> AnyOutcome:
    """A scheme's outcome, with the guarantees that it left unchecked."""
    return replace(outcome, details=accounted(outcome.details, run.ledger))


def _parameters(problem: AnyProblem, given: object) -> dict[str, Rational]:
    if not isinstance(given, Mapping):
        raise InputError(
            f"the parameters are {quoted(given)}; give names and values, as in {{'delta': '1/10'}}"
        )
    names, values = kind_of(problem).scheme_parameters, {}
    for name, value in given.items():
        if name not in names:
            choice = f"choose among {', '.join(names)}" if names else "it has none"
            raise InputError(
                f"the scheme for {problem.problem_name} has no parameter {quoted(name)}; {choice}"
            )
        with located(f"the parameter {name}"):
            flag = {"true": 1, "false": 0}.get(str(value).lower()) if isinstance(value, bool | str) else None
            values[name] = exact_or_decimal(value if flag is None else flag, MAX_RESULT_DIGITS)
    if "delta" in values and values["delta"].numerator != 1:
        raise InputError(f"delta is {readable(values['delta'])}; give 1/k for a whole number k")
    if "violation" in values and not 0 < values["violation"] <= 1:
        raise InputError(f"the violation is {readable(values['violation'])}; give one above 0 and at most 1")
    return values


def _read_guess(
    problem: AnyProblem, source: object, run: Run
) -> tuple[Mapping[str, object], dict[str, Rational]]:
    """A trace of which only `guess` need be there, and the parameters that it names."""
    if isinstance(source, str | os.PathLike):
        with located(source_name(source)):
            return _guess_in(problem, parse_json(decode(read_bytes(source))), run)
    return _guess_in(problem, source, run)


def _guess_in(
    problem: AnyProblem, data: object, run: Run
) -> tuple[Mapping[str, object], dict[str, Rational]]:
    data = inner_trace(data)
    if not isinstance(data, Mapping | list):
        raise InputError(f"{quoted(data)} is no guess; give a trace, or the guess of one")
    if isinstance(data, list) or not {"format", "instance", "guess"} & data.keys():
        return {"guess": data}, {}
    trace = body_of(data, "a trace") if "format" in data else dict(data)
    if "guess" not in trace:
        raise InputError("the key 'guess' is missing; give a trace, or the guess of one")
    if "instance" in trace:
        with located("instance"):
            other = read_instance(trace["instance"], computed=True)
        if other.problem_name != problem.problem_name:
            raise InputError(
                f"the trace is for {other.problem_name}, not {problem.problem_name}; give another"
            )
        if other != problem:
            # A guess names no variable, so it can be tried here. The later steps cannot.
            run.budget.announce(
                "the trace is for another instance, so only its parameters and guess are used"
            )
            trace.pop("santa", None)
    known = {"instance", *tracing_of(problem.problem_name).record_type.__struct_fields__}
    if unknown := [key for key in trace if key not in known]:
        raise InputError(f"unknown key {quoted(unknown[0])}; remove it or correct its spelling")
    with located("parameters"):
        return trace, _parameters(problem, trace.get("parameters", {}))
