import io
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from exactstoch import (
    AdaptivePolicy,
    AdaptiveProbeMax,
    Distribution,
    InputError,
    Pandora,
    PandoraWithRecall,
    PolicyNode,
    ProbeMax,
    Prophets,
    Subset,
    TopR,
    load,
    solve,
)
from exactstoch.laws import Uniform
from exactstoch.plots import figure, maximum, policy_tree
from exactstoch.plots.names import short_names
from tests.examples import EXAMPLES
from tests.support import DIE


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_problem_has_a_picture(name):
    assert figure.picture_file(solve(load(EXAMPLES[name])), "picture.png").startswith(b"\x89PNG")


@pytest.mark.parametrize("build", [Prophets, lambda v: ProbeMax(v, 1), lambda v: AdaptiveProbeMax(v, 1)])
@pytest.mark.parametrize("variables", [[], [Distribution({"1e400": 1}, name="$\\x$--<b>\x1b")]])
def test_odd_names_huge_values_and_empty_instances_are_drawn(build, variables):
    assert ElementTree.fromstring(figure.picture_file(solve(build(variables)), "picture.svg")).tag.endswith(
        "svg"
    )


def test_the_curve_is_the_tail_of_the_maximum():
    axes = Figure().subplots()
    maximum.draw(axes, ProbeMax([DIE, DIE], 2), Subset((0, 1)))
    assert list(axes.lines[-1].get_ydata()) == pytest.approx([1 - (v / 6) ** 2 for v in range(7)])


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.setattr(figure, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install "exactstoch\[plot\]"'):
        figure.require_drawable("picture.png")


@pytest.mark.parametrize("r", range(5))
def test_the_area_under_the_curve_is_the_value(r):
    result = solve(TopR([DIE, Distribution({0: "1/3", 9: "2/3"}), DIE, Distribution({2: 1})], 3, r))
    xs, ys = result.plot().axes[0].lines[-1].get_data()
    area = sum((right - left) * y for (left, right), y in zip(pairwise(xs), ys, strict=False))
    assert area == pytest.approx(float(result.value))


def test_the_legend_is_clear_of_the_curves_and_names_are_not_formulas():
    picture = solve(ProbeMax([Distribution({1: "1/99", 9: "98/99"}, name="_$\\x$")], 1)).plot()
    picture.savefig(io.BytesIO(), bbox_inches="tight")
    [axes] = picture.axes
    assert not axes.get_legend().get_window_extent().overlaps(axes.get_window_extent())
    assert axes.get_legend().texts[0].get_text().strip() == "_$\\x$"
    solve(Prophets([Distribution({1: 1}, name="$\\x$")])).plot().savefig(io.BytesIO())


def test_the_marks_are_the_cutoffs():
    boxes = Pandora([Distribution({0: "1/2", 100: "1/2"}), Distribution({30: 1})], [1, 5])
    assert solve(boxes).plot().axes[0].collections[-1].get_offsets().tolist() == [[1, 25], [2, 0]]


@pytest.mark.parametrize("pattern", ["{} " + "x" * 60, "x" * 60 + " {}", "x" * 40 + " {} " + "y" * 40])
def test_short_names_keep_what_tells_them_apart(pattern):
    labels = short_names([pattern.format(number) for number in (17, 18, 250)])
    assert all(str(number) in label for number, label in zip((17, 18, 250), labels, strict=True))
    assert max(map(len, labels)) <= 28
    assert short_names(["a", "b", "a"]) == ["a [0]", "b", "a [2]"]


def test_the_tree_tells_names_and_close_values_apart_and_its_texts_do_not_overlap():
    name = "Northern regional supplier number {} of frozen goods, Ltd"
    laws = [Distribution.from_samples(range(10**8, 10**8 + 60), name=name.format(i)) for i in range(3)]
    policy = AdaptivePolicy(
        [PolicyNode(0, {x: 1 + x % 2 for x in range(10**8, 10**8 + 60)}), *map(PolicyNode, (1, 2))]
    )
    picture = Figure(layout="constrained")
    policy_tree.draw(axes := picture.subplots(), AdaptiveProbeMax(laws, 2), policy)
    picture.draw_without_rendering()
    texts = {text.get_text() for text in axes.texts}
    assert {"100000000", "100000001", "34 more branches"} <= texts
    assert all(any(f"number {i}" in text for text in texts) for i in range(3))
    frames = [text.get_window_extent() for text in axes.texts]
    assert not any(a.overlaps(b) for i, a in enumerate(frames) for b in frames[:i])


def test_missing_glyphs_get_one_notice(recwarn):
    notices = []
    solve(Prophets([Distribution({1: 1}, name="Łódź Ωμέγα")])).plot(notify=notices.append)
    assert notices == []
    picture = solve(Prophets([Distribution({1: 1}, name="小麦")])).plot()
    assert picture._repr_png_().startswith(b"\x89PNG")
    [notice] = [str(warning.message) for warning in recwarn if warning.category is UserWarning]
    assert "小 麦" in notice
    assert "font.family" in notice


def test_with_recall_a_prize_ends_the_search_from_the_next_index_on():
    result = solve(
        PandoraWithRecall([Distribution({0: "1/3", 6: "1/3", 30: "1/3"}), Distribution({6: 1})], [1, 1])
    )
    assert result.solution.indices == (27, 5)
    _, ending, marks = (points.get_offsets().tolist() for points in result.plot().axes[0].collections)
    assert (ending, marks) == ([[1, 6], [1, 30], [2, 6]], [[1, 27], [2, 5]])


def test_with_recall_a_law_changes_colour_at_the_next_index():
    result = solve(PandoraWithRecall([Uniform(0, 100), Distribution({41: 1})], [2, 1]))
    _, ending, marks = result.plot().axes[0].collections
    assert ending.get_segments()[0][0][1] == pytest.approx(40)
    assert marks.get_offsets()[:, 1].tolist() == pytest.approx([80, 40])
