import pickle
import random

import pandas as pd
import pytest

from exactstoch import InputError, MultiUnitProphets, PairedProbeMax, load, solve
from tests.cli.running import run

PAIRED = {"problem": "probemax-paired", "k": 1}
RUNS = "task,name,value / t1,A,9 / t1,B,5 / t2,B,4 / t2,A,1"


@pytest.fixture
def paired(read):
    def reader(content, notices=None, **options):
        return read(content.replace(" / ", "\n"), notices, **PAIRED | options)

    return reader


def measured(seed, variables, scenarios, shared, signs=(1,)):
    """A long table, in which `shared` is the size of the luck that all have in a year, beside noise of 10."""
    rng = random.Random(seed)
    luck = [rng.randrange(shared + 1) for _ in range(scenarios)]
    rows = [
        (2000 + s, f"v{j}", 200 + signs[j % len(signs)] * luck[s] + rng.randrange(1000) / 100)
        for j in range(variables)
        for s in range(scenarios)
    ]
    return pd.DataFrame(rows, columns=["year", "name", "value"]).round(2)


def doubts(frame, **options):
    notices = []
    load(frame, notify=notices.append, **{"problem": "prophets"} | options)
    return [notice for notice in notices if "move together" in notice]


def test_long_and_wide_tables_give_the_same_scenarios(paired):
    expected = PairedProbeMax({"A": [9, 1], "B": [5, 4]}, 1)
    assert paired(RUNS, scenario_column="task", strict=True) == expected
    assert paired(RUNS.replace("task", "Scenario"), strict=True) == expected
    assert paired("task,A,B / t1,9,5 / t2,1,4", wide=True, strict=True) == expected
    assert (
        paired("year,A,B / 2019,9,5 / 2020,1,4", wide=True, scenario_column="year", strict=True) == expected
    )
    two = "year,site,name,value / 1,x,A,9 / 1,x,B,5 / 1,y,A,1 / 1,y,B,4"
    assert paired(two, scenario_column=["year", "site"], strict=True) == expected


def test_a_row_of_totals_is_no_scenario(paired):
    table = RUNS + " / t3,A,20 / t3,B,30 / Total,A,30 / Total,B,39"
    assert len(paired(table, scenario_column="task", totals="skip").weights) == 3
    with pytest.raises(InputError, match="--totals"):
        paired(table, scenario_column="task", strict=True)


@pytest.mark.parametrize(
    ("column", "first", "second", "options"),
    [("probability", "0.25", "0.75", {}), ("count", 2, 6, {}), ("probability", 1, 3, {"normalize": True})],
)
def test_a_probability_or_a_count_is_the_scenarios(paired, column, first, second, options):
    table = f"scenario,name,value,{column} / a,A,9,{first} / b,A,1,{second} / b,B,4,{second} / a,B,5,{first}"
    assert paired(table, **options) == PairedProbeMax({"A": [9, 1], "B": [5, 4]}, 1, ["1/4", "3/4"])


@pytest.mark.parametrize(
    ("table", "values"),
    [
        ("scenario,name,value / a,A,9 / a,B,5 / b,B,4", {"A": [9, 7], "B": [5, 4]}),
        ("scenario,name,value / a,A,9 / a,B,5 / b,A,NA / b,B,4", {"A": [9, 7], "B": [5, 4]}),
        ("scenario,name,value / a,A,9 / a,B,5 / b,A, / b,B,", {"A": [9, 7], "B": [5, 7]}),
        ("scenario,name,value / a,A,9 / a,B, / b,A,1", {"A": [9, 1], "B": [7, 7]}),
        ("A,B / 9,5 / ,4", {"A": [9, 7], "B": [5, 4]}),
        ("A,B / 9,5 / NA,NA / 1,4", {"A": [9, 7, 1], "B": [5, 7, 4]}),
    ],
)
def test_a_missing_cell_is_refused_unless_it_is_filled(paired, table, values):
    notices, wide = [], "scenario" not in table
    with pytest.raises(InputError, match=r"has no value for ('scenario' = '.'|line 3).*--fill V"):
        paired(table, wide=wide)
    assert paired(table, notices, wide=wide, fill=7) == PairedProbeMax(values, 1)
    assert "missing cell" in notices[-1]


@pytest.mark.parametrize(
    ("table", "options", "fault"),
    [
        (RUNS, {}, "with --scenario-column 'task'"),
        (RUNS, {"scenario_column": "job"}, "no column is called 'job'"),
        (RUNS, {"scenario_column": "name"}, "has a use already"),
        (RUNS, {"scenario_column": "task", "fill": "x"}, "fill: "),
        (RUNS + " / t2,A,3", {"scenario_column": "task"}, "'A' has more than one value for 'task' = 't2'"),
        (RUNS + " / ,A,3", {"scenario_column": "task"}, "line 6: the scenario is blank"),
        ("scenario,name,value,probability / a,A,9,1 / a,B,5,0.5", {}, "line 3: .*give each scenario one"),
        ("scenario,name,value,probability / a,A,9,1 / b,A,,0", {"fill": 0}, "no value at all"),
        ("name,mean,sd / A,1,2", {"law": "normal"}, "leave out --law"),
        ("A,a / 1,2", {"wide": True, "merge_names": True}, "joins columns"),
    ],
)
def test_what_cannot_be_paired_is_refused(paired, table, options, fault):
    with pytest.raises(InputError, match=fault):
        paired(table, **options)


def test_the_options_of_pairing_are_not_ignored_in_silence(paired):
    notices = []
    paired(RUNS, notices, problem="probemax", scenario_column="task", fill=0)
    assert ["ignored --fill" in notices[0], "ignored --scenario-column" in notices[1]] == [True, True]


def test_a_table_takes_units_and_an_arrival(paired):
    problem = paired(RUNS, problem="prophets-multi", k=None, units=2, arrival="free")
    assert problem == MultiUnitProphets(problem.variables, 2, "free")
    with pytest.raises(InputError, match="--units"):
        paired(RUNS, problem="prophets-multi", k=None)
    with pytest.raises(InputError, match="leave out --arrival"):
        paired(RUNS, problem="probemax", arrival="free")


@pytest.mark.parametrize(("variables", "scenarios"), [(2, 12), (3, 6), (30, 4), (5, 300)])
@pytest.mark.parametrize("signs", [(1,), (1, -1)])
def test_variables_that_move_together_raise_a_doubt(variables, scenarios, signs):
    frame = measured(1, variables, scenarios, 190, signs)
    wide = frame.pivot(index="year", columns="name", values="value")
    [doubt] = doubts(frame.sample(frac=1, random_state=0))
    assert "--problem probemax-paired --scenario-column 'year'" in doubt
    assert doubts(wide, wide=True) and doubts(frame.set_index("year"))
    assert not doubts(frame, scenario_column="") + doubts(frame, ignore_column="year")
    assert not doubts(wide, wide=True, scenario_column="") + doubts(frame, scenario_column="year", **PAIRED)
    with pytest.raises(InputError, match="move together"):
        doubts(frame, strict=True)


def test_independent_variables_seldom_do():
    shapes = [(2, 5), (2, 30), (3, 8), (6, 10), (20, 4), (15, 60)]
    assert sum(bool(doubts(measured(seed, *shape, 0))) for shape in shapes for seed in range(25)) <= 1


def test_labels_may_take_two_columns_and_leave_gaps():
    frame = measured(2, 6, 40, 190).sample(frac=0.85, random_state=0)
    [doubt] = doubts(frame.assign(site=frame.year % 5, year=frame.year // 5, note="ok"))
    assert "paired by 'year', 'site'" in doubt


def test_probemax_says_what_its_choice_is_worth_on_the_rows(tmp_path):
    frame, path = measured(3, 5, 20, 190), tmp_path / "table.csv"
    result = solve(load(frame, problem="probemax", k=2, notify=lambda _: None))
    worth = load(frame, problem="probemax-paired", k=2, scenario_column="year").value(result.solution)
    line = f"On its 20 scenarios, this choice is worth {float(worth):.7g}.\nThe problem probemax-paired"
    assert worth < result.value and line in str(result) == str(pickle.loads(pickle.dumps(result)))
    frame.to_csv(path, index=False)
    assert line in run("solve", path, "--problem", "probemax", "--k", 2)[1]
    assert "paired" not in run("solve", path, "--problem", "probemax", "--k", 2, "--scenario-column", "")[1]
