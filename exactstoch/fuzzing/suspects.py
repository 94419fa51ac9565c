"""The solver under test: a command or a Python function. Whatever it does, asking it gives a reply."""

import os
import signal
import traceback
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol, TypeAlias

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Json
from exactstoch.core.verdict import Verdict
from exactstoch.errors import InputError, quoted
from exactstoch.executor import stop_if_cancelled
from exactstoch.formats.instances import read_instance
from exactstoch.formats.json_text import dump_json, parse_json
from exactstoch.fuzzing.answers import KEPT_CHARACTERS, answer_bytes, answer_data
from exactstoch.fuzzing.forms import Form, as_text
from exactstoch.fuzzing.orphans import orphans_ended
from exactstoch.fuzzing.process import (
    KEPT_ERROR_BYTES,
    MAX_OUTPUT_BYTES,
    Child,
    Ending,
    exit_codes_kept,
)
from exactstoch.fuzzing.timeouts import Late, within

Solver: TypeAlias = Callable[..., object] | Sequence[str | os.PathLike[str]]

# How long a streaming suspect gets to finish by itself once its input has ended.
GRACE_SECONDS = Rational(1, 2)


@dataclass(frozen=True)
class Reply:
    """With a `fault`, there is no answer to judge."""

    answer: bytes
    errors: str = ""
    fault: Verdict[object] | None = None


class Suspect(Protocol):
    def ask(self, instance: dict[str, Json], seconds: Rational, form: Form) -> Reply: ...

    def close(self) -> None:
        """End any process. The next question starts a new one."""


class SoleCommand(tuple[str, ...]):
    """The words of a command whose caller starts nothing else, so that every orphan is the command's."""


def as_suspect(solver: Solver, *, stream: bool, takes_json: bool) -> Suspect:
    if callable(solver):
        if stream:
            raise InputError("only a command can stream; leave out stream=True")
        return Function(solver, takes_json)
    words = solver if isinstance(solver, list | tuple) else ()
    if not words or not all(isinstance(word, str | os.PathLike) for word in words):
        raise InputError(
            f"the suspect is {quoted(solver)}; give a function, or a command as a list such as "
            '["python", "solver.py"]'
        )
    return Command(tuple(map(os.fspath, words)), stream, os.getcwd(), isinstance(solver, SoleCommand))


@dataclass
class Command:
    """Started for each instance or, with `stream`, once and again after each fault."""

    arguments: tuple[str, ...]
    stream: bool
    directory: str
    sole: bool
    _child: Child | None = field(default=None, init=False)
    _cleanup: ExitStack | None = field(default=None, init=False)

    def ask(self, instance: dict[str, Json], seconds: Rational, form: Form) -> Reply:
        stop_if_cancelled()
        message, has_answered = as_text(instance, form).encode(), self._child is not None
        child, reusable = self._child or self._start(), False
        try:
            ending = child.exchange(message, seconds, last=not self.stream)
            answer, errors = child.take()
            if ending == "timeout":
                fault: Verdict[object] | None = _late(seconds, self._why_late(child, answer, has_answered))
            else:
                fault = self._fault(ending, answer, child.exit_code)
            reusable = ending == "line" and fault is None
            if fault is not None:
                answer = answer[:KEPT_CHARACTERS]
            return Reply(answer, errors.decode(errors="backslashreplace"), fault)
        finally:
            if not reusable:
                self._kill()

    def close(self) -> None:
        try:
            if self._child is not None:
                self._child.exchange(b"", GRACE_SECONDS, last=True)
        finally:
            self._kill()

    def _start(self) -> Child:
        with ExitStack() as stack:
            stack.enter_context(exit_codes_kept())
            if self.sole:
                stack.enter_context(orphans_ended())
            # A worker on another machine may lack our directory, and then uses its own.
            child = Child(self.arguments, self.directory if os.path.isdir(self.directory) else None)
            stack.callback(child.kill)
            self._child, self._cleanup = child, stack.pop_all()
        return child

    def _kill(self) -> None:
        cleanup, self._child, self._cleanup = self._cleanup, None, None
        if cleanup is not None:
            cleanup.close()

    def _why_late(self, child: Child, printed: bytes, has_answered: bool) -> str:
        """Advice, but only where the suspect shows that it is not simply slow or stuck."""
        if not _is_answer(printed):
            if not self.stream or has_answered:
                return ""
            child.exchange(b"", GRACE_SECONDS, last=True)
            if not _is_answer(printed + child.take()[0]):
                return ""
            return (
                "; it answered only once its input had ended, "
                "so with --stream read one line at a time and flush each answer"
            )
        if self.stream:
            return "; it printed an answer, but with --stream each must end with a line end"
        return "; it printed an answer, but did not exit"

    def _fault(self, ending: Ending, answer: bytes, code: int | None) -> Verdict[object] | None:
        if ending == "flood":
            return Verdict("malformed", f"it printed more than {MAX_OUTPUT_BYTES >> 20} MiB")
        if ending == "line":
            single = b"\n" not in answer.strip()
            return None if single else Verdict("malformed", "it printed several lines for one instance")
        if code is not None and code < 0:
            return Verdict("crashed", f"it was killed by signal {-code} ({signal.strsignal(-code)})")
        if code:
            return Verdict("crashed", f"it exited with code {code}")
        if self.stream:
            return Verdict(
                "crashed", "it exited without a line in answer; with --stream it must keep reading"
            )
        return None


def _late(seconds: Rational, advice: str = "") -> Verdict[object]:
    return Verdict("timed-out", f"it did not finish within {decimal(seconds)} s{advice}")


def _is_answer(printed: bytes) -> bool:
    return isinstance(answer_data(printed), dict)


@dataclass
class Function:
    """Called with the instance object or, with `takes_json`, its JSON data. In another form it gets text."""

    function: Callable[..., object]
    takes_json: bool

    def ask(self, instance: dict[str, Json], seconds: Rational, form: Form) -> Reply:
        stop_if_cancelled()
        argument = self._argument(instance, form)
        try:
            return within(seconds, partial(self._called, argument))
        except Late:
            return Reply(b"", fault=_late(seconds))

    def _called(self, argument: object) -> Reply:
        try:
            return Reply(answer_bytes(self.function(argument)))
        except (Exception, SystemExit) as error:
            theirs = error.__traceback__ and error.__traceback__.tb_next
            report = "".join(traceback.format_exception(type(error), error, theirs))[-KEPT_ERROR_BYTES:]
            return Reply(b"", report, Verdict("crashed", f"it raised {quoted(error, 200)}"))

    def close(self) -> None:
        return None

    def _argument(self, instance: dict[str, Json], form: Form) -> object:
        if form == "json":
            return parse_json(dump_json(instance)) if self.takes_json else read_instance(instance)
        if self.takes_json:
            raise InputError(
                f'the function cannot take both JSON and {form}; leave out one, or give as_="json"'
            )
        return as_text(instance, form)
