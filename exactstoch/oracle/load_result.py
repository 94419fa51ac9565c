"""A saved certificate as a `Result` again."""

import os
from collections.abc import Mapping
from typing import Any, SupportsIndex, cast

from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId, Tally
from exactstoch.core.records import Record, read_record
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.json_text import parse_json
from exactstoch.formats.results import read_certificate
from exactstoch.formats.text import FilePath, decode, read_bytes, source_name
from exactstoch.limits import VERIFY_MEMORY_LIMIT_MIB, VERIFY_TIME_LIMIT_SECONDS
from exactstoch.oracle.result import Result
from exactstoch.oracle.verify import verify


def load_result(
    certificate: Mapping[str, object] | FilePath,
    *,
    time_limit: Number | float | None = VERIFY_TIME_LIMIT_SECONDS,
    memory_limit: SupportsIndex = VERIFY_MEMORY_LIMIT_MIB,
) -> Result[Record | None, Rational | None]:
    """The result that a certificate holds, once `verify` has accepted it. Nothing is solved again.

    Its `claims` are the counts that the file gives. They describe a run, and cannot be verified.

    Parameters
    ----------
    certificate : path or JSON data
    time_limit, memory_limit
        As for `verify`.

    Returns
    -------
    Result
        The problem is not known beforehand, so narrow `problem` and `solution` with `isinstance`.

    Raises
    ------
    InputError
        If the certificate cannot be read, or does not prove its result.
    LimitReached
        If a limit comes before the certificate is proved or refuted.

    Examples
    --------
    >>> from exactstoch import Distribution, Prophets, solve
    >>> saved = solve(Prophets([Distribution({0: "1/2", 3: "1/2"})])).certificate()
    >>> print(load_result(saved).value)
    3/2
    """
    if isinstance(certificate, Mapping):
        return _verified(certificate, time_limit, memory_limit)
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"{quoted(certificate)} is not a certificate; give a path or JSON data")
    with located(source_name(certificate)):
        # The file is read once, so that what is returned is what was verified.
        return _verified(parse_json(decode(read_bytes(certificate))), time_limit, memory_limit)


def _verified(
    data: Any, time_limit: Number | float | None, memory_limit: SupportsIndex
) -> Result[Record | None, Rational | None]:
    if not isinstance(data, Mapping):
        raise InputError("a certificate is a JSON object, which solve --certificate FILE writes")
    if not (verification := verify(data, time_limit=time_limit, memory_limit=memory_limit)):
        raise InputError(f"the certificate is not valid: {verification.reason}")
    problem, outcome = read_certificate(data)
    claims = read_record(data["result"]["claims"], dict[ClaimId, Tally])
    return cast(Result[Record | None, Rational | None], Result(problem, claims, outcome))
