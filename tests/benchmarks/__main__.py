"""The benchmarks behind docs/performance.md: `python -m tests.benchmarks INPUTS [SECTION ...]`."""

import argparse
import tempfile
from pathlib import Path

from tests.benchmarks import engines, fuzzing, laws, limits, lines, reading, relaxation, stochastic
from tests.benchmarks.measure import Bench

SECTIONS = {
    section.__name__: section
    for section in (
        stochastic.startup,
        stochastic.textbook,
        stochastic.exact,
        stochastic.scale,
        stochastic.growth,
        stochastic.trials,
        stochastic.schemes,
        relaxation.relaxation,
        relaxation.relaxation_growth,
        laws.laws,
        engines.netlib,
        engines.santa,
        engines.rounding,
        fuzzing.fuzzing,
        lines.lines,
        reading.tables,
        reading.mps,
        limits.limits,
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the folder that holds bench/families.py and data/")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once; at most one for each core")
    parser.add_argument(
        "--peer-limit", type=int, default=60, help="seconds for a peer on each linear program"
    )
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.inputs, Path(scratch), options.seed, options.jobs, options.peer_limit)
        for name in options.sections or SECTIONS:
            SECTIONS[name](bench)


if __name__ == "__main__":
    main()
