from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from exactstoch import AdaptiveProbeMax, Distribution, InputError, ProbeMax, Prophets, Subset, load, solve
from exactstoch.plots import figure, maximum
from tests.examples import EXAMPLES
from tests.support import DIE


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_problem_has_a_picture(name, tmp_path):
    figure.save_plot(solve(load(EXAMPLES[name])), tmp_path / "picture.png")
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("build", [Prophets, lambda v: ProbeMax(v, 1), lambda v: AdaptiveProbeMax(v, 1)])
@pytest.mark.parametrize("variables", [[], [Distribution({"1e400": 1}, name="$\\x$--<b>\x1b")]])
def test_odd_names_huge_values_and_empty_instances_are_drawn(build, variables, tmp_path):
    figure.save_plot(solve(build(variables)), tmp_path / "picture.svg")
    assert ElementTree.parse(tmp_path / "picture.svg").getroot().tag.endswith("svg")


def test_the_curve_is_the_tail_of_the_maximum():
    axes = Figure().subplots()
    maximum.draw(axes, ProbeMax([DIE, DIE], 2), Subset((0, 1)))
    assert list(axes.lines[-1].get_ydata()) == pytest.approx([1 - (v / 6) ** 2 for v in range(7)])


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.setattr(figure, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install "exactstoch\[plot\]"'):
        figure.require_drawable("picture.png")
