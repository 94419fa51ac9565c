"""The benchmarks behind docs/performance.md: `python -m tests.benchmarks [--quick] [SECTION ...]`."""

import argparse
import tempfile
from pathlib import Path

from tests.benchmarks import (
    adaptive,
    classics,
    costs,
    engines,
    formal,
    fuzzing,
    judging,
    laws,
    limits,
    lines,
    overview,
    reading,
    relaxation,
    santa,
    several,
    shapes,
    stochastic,
)
from tests.benchmarks.measure import Bench

SECTIONS = {
    section.__name__: section
    for section in (
        stochastic.startup,
        overview.overview,
        stochastic.textbook,
        stochastic.storm,
        stochastic.exact,
        stochastic.scale,
        shapes.hard_shapes,
        adaptive.adaptive,
        adaptive.adaptive_trials,
        adaptive.adaptive_endings,
        stochastic.growth,
        stochastic.trials,
        stochastic.schemes,
        relaxation.relaxation,
        relaxation.relaxation_growth,
        classics.classics,
        several.portfolios,
        several.paired,
        several.units,
        laws.laws,
        costs.costs,
        laws.everyday,
        engines.netlib,
        engines.santa,
        santa.hard_santa,
        engines.rounding,
        fuzzing.fuzzing,
        lines.lines,
        reading.tables,
        reading.mps,
        judging.judging,
        limits.limits,
        formal.formal,
    )
}
QUICK = ("startup", "overview", "scale", "relaxation", "laws")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--quick", action="store_true", help="a sample that takes under five minutes")
    parser.add_argument(
        "--data", type=Path, help="the folder of public data; without it, those sections are skipped"
    )
    parser.add_argument("--plot", type=Path, help="where overview saves its picture")
    parser.add_argument("--shuffle", action="store_true", help="shuffle the rows and columns in mps")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once; at most one for each core")
    parser.add_argument(
        "--peer-limit", type=int, default=60, help="seconds for a peer on each linear program"
    )
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)}")
    if options.data is not None and not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            options.data,
            Path(scratch),
            options.seed,
            options.jobs,
            options.peer_limit,
            options.quick,
            options.plot,
            options.shuffle,
        )
        for name in options.sections or (QUICK if options.quick else SECTIONS):
            SECTIONS[name](bench)


if __name__ == "__main__":
    main()
