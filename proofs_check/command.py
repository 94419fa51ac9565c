"""The command line of `python -m proofs_check`."""

import json
import sys
import traceback
from collections.abc import Sequence
from functools import partial

import click

from exactstoch.arithmetic.parsing import parse_number
from exactstoch.claims import CLAIM_IDS, ClaimId
from exactstoch.errors import InputError, located, quoted
from exactstoch.executor import Executor, WorkerLost, open_executor
from proofs_check.catalogue import METHODS, Entry, Method, entries, examine, modules
from proofs_check.engine.check import Depth, Finding
from proofs_check.report import Report
from proofs_check.wording import describe


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("claims", nargs=-1, type=click.Choice(CLAIM_IDS, case_sensitive=False), metavar="[CLAIM]...")
@click.option("--budget", default="1", metavar="FACTOR", help="Search this many times as deep. Default: 1.")
@click.option("--seed", default=0, help="The seed of the attacks. Default: 0.")
@click.option("--only", multiple=True, type=click.Choice(METHODS), help="Use this method only. Repeatable.")
@click.option("--module", multiple=True, metavar="NAME", help="Run one module's checks, such as pandora.")
@click.option("--jobs", default=1, metavar="N", help="Run the checks in N processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the checks on this Dask cluster.")
@click.option("--verbose", "-v", is_flag=True, help="Show every check, not only the failures.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def command(
    claims: tuple[ClaimId, ...],
    budget: str,
    seed: int,
    only: tuple[Method, ...],
    module: tuple[str, ...],
    jobs: int,
    scheduler: str | None,
    verbose: bool,
    as_json: bool,
) -> int:
    """Attack the paper's 24 claims, or each CLAIM named, such as lemma-3.2 or p1.

    Exits with 0 if everything passed, 1 if a check failed or a claim was never held, 2 for bad
    usage, 3 if the run was cut short, and 4 if a check is itself broken.
    """
    depth = _depth(budget, seed)
    chosen = _select(claims, only or METHODS, module)
    with open_executor(jobs, scheduler) as executor:
        findings = _examine_all(chosen, depth, executor)
    report = Report(depth, _must_hold(claims, only or METHODS, module, chosen), findings)
    click.echo(json.dumps(report.document(), indent=2) if as_json else "\n".join(describe(report, verbose)))
    return report.exit_code


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code. No crash may leave with 1, which means refuted."""
    try:
        return int(command.main(arguments, "python -m proofs_check", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        return 2
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        return 2
    except WorkerLost as error:
        click.echo(f"Not every check was run: {error}", err=True)
        return 3
    except click.Abort:
        click.echo("Interrupted before every check had run.", err=True)
        return 3
    except Exception:
        traceback.print_exc()
        return 4


def _depth(budget: str, seed: int) -> Depth:
    with located("--budget"):
        factor = parse_number(budget)
        if factor <= 0:
            raise InputError(f"{quoted(budget)} is not positive; give a factor such as 10 or 1/4")
    return Depth(factor, seed)


def _select(claims: Sequence[ClaimId], methods: Sequence[Method], names: Sequence[str]) -> list[Entry]:
    known = sorted({name for method in METHODS for name in modules(method)})
    for name in names:
        if name not in known:
            raise InputError(f"--module: there is no {quoted(name)}; choose from {', '.join(known)}")
    chosen = [entry for entry in entries(methods, names) if not claims or {*claims} & {*entry.check.claims}]
    if not chosen and (names or "attacks" not in methods):
        raise InputError("no check matches; leave out --only, --module or the claim")
    return chosen


def _must_hold(
    claims: Sequence[ClaimId], methods: Sequence[Method], names: Sequence[str], chosen: Sequence[Entry]
) -> list[ClaimId]:
    """Without `--module`, a claim that no attack names is still owed, and fails the run."""
    attacked = {claim for entry in chosen if entry.method == "attacks" for claim in entry.check.claims}
    owed = attacked if names or "attacks" not in methods else CLAIM_IDS
    return [claim for claim in CLAIM_IDS if claim in owed and (not claims or claim in claims)]


def _examine_all(chosen: Sequence[Entry], depth: Depth, executor: Executor) -> list[tuple[Entry, Finding]]:
    findings = executor.map(partial(examine, depth=depth), chosen)
    hidden = not sys.stderr.isatty()
    with click.progressbar(findings, len(chosen), "Checking", hidden=hidden, file=sys.stderr) as progress:
        return list(zip(chosen, progress, strict=True))
