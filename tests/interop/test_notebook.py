"""The example notebook runs in a real kernel, and shows what it says."""

from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def best_value_by_enumeration(dealers):
    def worth(order):
        return sum(max(Fraction(x), worth(order[1:])) for x in order[0]) / 5 if order else 0

    return max(map(worth, permutations(dealers)))


def test_the_notebook_runs_and_shows_tables_and_a_picture(tmp_path, monkeypatch):
    nbformat, nbclient = pytest.importorskip("nbformat"), pytest.importorskip("nbclient")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(ROOT / "docs/examples/offers.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("print(past.to_csv(header=False, index=False))"))
    nbclient.NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    cells = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    assert [output for outputs in cells for output in outputs if output.get("name") == "stderr"] == []
    problem, variable, result, picture, _, _, value, _ = (outputs[0].get("data") for outputs in cells)
    decision, probes, table = ("".join(output.text for output in cells[i]) for i in (4, 5, 7))
    assert all("<table>" in shown["text/html"] for shown in (problem, variable, result))
    assert picture["image/png"].startswith("iVBOR")
    assert decision.endswith("so take it.\n")
    assert len({line.split()[-1] for line in probes.splitlines()[1:]}) == 2
    dealers = zip(*(row.split(",") for row in table.split()), strict=True)
    assert value["text/plain"] == repr(best_value_by_enumeration(dealers))
