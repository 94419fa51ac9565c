"""An instance goes through random chains of real pandas and Polars operations, and is handed over.

What comes back must be the same instance, or come with a message. A chain is *clean* while it adds nothing
to the data and loses no structure, and then there must be neither a difference nor a message.
"""

import io
import random
from dataclasses import dataclass, field, replace

import pandas as pd
import polars as pl
import pytest

from exactstoch import Distribution, InputError, Prophets, load
from exactstoch.laws import Normal

NAMES = ["oak", "ash", "Elm 2", "yew", "Media", "b7", "Total Energies", "fir"]


@dataclass(frozen=True)
class State:
    """`layout` is long, counts, wide or laws. `key` titles the column that tells a variable's rows apart."""

    frame: object
    key: str
    layout: str = "long"
    clean: bool = True
    options: dict = field(default_factory=dict)
    steps: tuple = ()


def observations(generator):
    """Every variable is seen once under each key. The numbers have too many digits to agree by chance."""
    size = generator.randint(4, 9)
    key, keys = generator.choice(
        [
            ("year", range(2015, 2015 + size)),
            ("dataset", generator.sample(range(3, 5000), size)),
            ("fold", range(size)),
            ("site", [f"s{i + 1}" for i in range(size)]),
            ("judge", generator.sample(["Ana", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy"], size)),
            ("when", [f"2024-03-{day + 1:02}" for day in range(size)]),
        ]
    )
    rows = []
    for name in generator.sample(NAMES, generator.randint(2, 4)):
        pool = [generator.randrange(10_001, 40_000, 2) / 100 for _ in range(size - 1)]
        values = [*pool[:3], *generator.choices(pool, k=size - 3)]
        rows += [(label, name, value) for label, value in zip(keys, values, strict=True)]
    return State(pd.DataFrame(rows, columns=[key, "name", "value"]), key)


STEPS = []


def step(library, layout, becomes=None, clean=True, **options):
    def register(operation):
        def apply(state, generator):
            return replace(
                state,
                frame=operation(state.frame, state.key, generator),
                layout=becomes or layout,
                clean=state.clean and clean,
                options=options if becomes else state.options,
                steps=(*state.steps, operation.__name__),
            )

        STEPS.append((library, layout, apply))
        return operation

    return register


def plain(frame):
    """The frame with any index that holds something as columns."""
    return frame.reset_index(drop=frame.index.names == [None] and frame.index.dtype.kind == "i")


@step(pd, "long")
def shuffle(frame, key, generator):
    return frame.sample(frac=1, random_state=generator.randrange(99))


@step(pd, "long")
def set_index(frame, key, generator):
    return plain(frame).set_index(generator.choice([[key], ["name"], ["name", key]]))


@step(pd, "long")
def to_polars(frame, key, generator):
    return pl.DataFrame(plain(frame).to_dict("list"), strict=False)


@step(pd, "long", "wide", wide=True)
def pivot(frame, key, generator):
    values = generator.choice(["value", ["value"]])
    return plain(frame).pivot(index=key, columns="name", values=values)


@step(pd, "long", "wide", clean=False, wide=True)
def margins(frame, key, generator):
    how = {"aggfunc": generator.choice(["mean", "sum"]), "margins_name": generator.choice(["All", "Total"])}
    return plain(frame).pivot_table(index=key, columns="name", values="value", margins=True, **how)


@step(pd, "long", "counts")
def value_counts(frame, key, generator):
    return plain(frame).value_counts(["name", "value"]).to_frame()


@step(pd, "long", "counts", clean=False)
def group_sizes(frame, key, generator):
    groups = plain(frame).groupby(["name", "value"], as_index=generator.random() < 0.5)
    return pd.DataFrame(generator.choice([groups.size, groups.count])())


@step(pd, "long", "counts", clean=False)
def shares(frame, key, generator):
    return plain(frame).groupby("name")["value"].value_counts(normalize=True).to_frame()


@step(pd, "long", "laws", law="normal")
def aggregate(frame, key, generator):
    groups = plain(frame).groupby("name")[generator.choice(["value", ["value"]])]
    statistics = generator.sample(["count", "median", "sem"], generator.randint(0, 2))
    return groups.describe() if generator.random() < 0.3 else groups.agg(["mean", "std", *statistics])


@step(pd, "laws")
def rename_axis(frame, key, generator):
    return frame.rename_axis(generator.choice([None, "species"]))


@step(pd, "wide", clean=False)
def statistics_below(frame, key, generator):
    wanted = generator.sample(["mean", "sum", "std", "median"], generator.randint(1, 2))
    return pd.concat([frame, generator.choice([frame.agg(wanted), frame.describe()])])


@step(pd, "wide", clean=False)
def statistic_beside(frame, key, generator):
    statistic = generator.choice(["mean", "sum", "std"])
    longer = frame.copy()
    longer[statistic if frame.columns.nlevels == 1 else (statistic, "")] = frame.agg(statistic, axis=1)
    return longer


@step(pd, "wide", clean=False)
def describe(frame, key, generator):
    return frame.describe()


@step(pd, "wide", "long")
def melt(frame, key, generator):
    flat = frame.set_axis([c if isinstance(c, str) else c[1] or c[0] for c in frame.columns], axis=1)
    return flat.rename_axis(key).melt(var_name="name", ignore_index=False)


@step(pl, "long", "wide", clean=False, wide=True)
def polars_pivot(frame, key, generator):
    return frame.pivot("name", index=key, values="value")


@step(pl, "long", "counts", clean=False)
def polars_len(frame, key, generator):
    return frame.group_by("name", "value", maintain_order=True).len()


@step(pl, "long", "laws", law="normal")
def polars_aggregate(frame, key, generator):
    value = pl.col("value")
    return frame.group_by("name", maintain_order=True).agg(pl.len(), mean=value.mean(), std=value.std())


@step(pl, "wide", clean=False)
def polars_describe(frame, key, generator):
    return frame.describe()


@step(pl, "wide", "counts")
def polars_unpivot(frame, key, generator):
    return frame.unpivot(index=frame.columns[0])


def handed_over(state, generator, path):
    """The frame, or its file. The index is kept, made a column or, where it names nothing, left out."""
    frame, way = state.frame, generator.choice(["frame", "csv", "csv", "xlsx"])
    if isinstance(frame, pl.DataFrame):
        if way != "frame":
            frame.write_csv(path) if way == "csv" else frame.write_excel(buffer := io.BytesIO())
            path.write_bytes(buffer.getvalue()) if way == "xlsx" else None
        return frame if way == "frame" else path, state.clean
    reset = generator.random() < 0.3
    frame = frame.reset_index() if reset else frame
    index = (way == "xlsx" and frame.columns.nlevels > 1) or not reset or generator.random() < 0.5
    if way == "csv":
        frame.to_csv(path, index=index, sep=generator.choice(",,\t"))
    elif way == "xlsx":
        frame.to_excel(buffer := io.BytesIO(), index=index, engine="xlsxwriter")
        path.write_bytes(buffer.getvalue())
    # A numeric index is told from a variable only while it is an index, or has its own row of the header.
    lost = state.layout == "wide" and (reset or (way != "frame" and frame.columns.nlevels == 1))
    numbered = reset and "index" in frame and state.layout != "laws"
    return frame if way == "frame" else path, state.clean and not lost and not numbered


def figures(problem):
    """By name, since operations sort. A workbook keeps 16 digits, and sums in another order differ too."""
    return {
        x.name: pytest.approx([float(x.mean), float(x.sd)]) if isinstance(x, Normal) else x.atoms
        for x in problem.variables
    }


def run_chain(seed, path):
    """Whether the chain was clean, and whether the instance came back. Fails on any silent difference."""
    generator = random.Random(seed)
    state = observations(generator)
    groups = dict(iter(state.frame.groupby("name")["value"]))
    for _ in range(generator.randint(1, 4)):
        library = pl if isinstance(state.frame, pl.DataFrame) else pd
        fitting = [apply for *needs, apply in STEPS if needs == [library, state.layout]]
        try:
            state = generator.choice(fitting)(state, generator) if fitting else state
        except (ValueError, TypeError, KeyError, pl.exceptions.PolarsError):
            assert not state.clean, state.steps  # The library itself refuses, say, a second row "mean".
    if state.layout == "laws":
        expected = {name: [values.mean(), values.std()] for name, values in groups.items()}
    else:
        samples = [Distribution.from_samples(map(str, values), name=name) for name, values in groups.items()]
        expected = figures(Prophets(samples))
    source, clean = handed_over(state, generator, path)
    notices, found = [], None
    try:
        found = figures(load(source, problem="prophets", notify=notices.append, **state.options))
        notices.pop()
    except InputError as error:
        notices.append(str(error))
    story = (
        f"seed {seed}, {state.steps}, {source if source is path else 'a frame'}, {notices}:\n{state.frame}"
    )
    assert (found == expected and not notices) if clean else (found == expected or notices), story
    # Whoever is told that summaries were skipped will take the rest for the data.
    if notices and all("; skipped " in notice for notice in notices):
        assert found == expected, story
    return clean, found == expected


@pytest.mark.parametrize("batch", range(4))
def test_a_chain_gives_the_instance_or_a_message(batch, tmp_path):
    outcomes = {run_chain(seed, tmp_path / "table") for seed in range(100 * batch, 100 * batch + 100)}
    assert outcomes == {(True, True), (False, True), (False, False)}
