import os
import subprocess
import sys

import matplotlib.style
import numpy as np
import pytest
from helpers import RAW

from beamproof.report import model
from beamproof.report.figures import assets, drawing, plots
from beamproof.report.formats import pdf

NAN = float("nan")


def drawn(*layers, **options):
    return drawing.draw(plots.figure("", "", [plots.panel("x", "y", list(layers), **options)], 2)).axes[0]


def segments(axes):
    """The ends of each line, as (x, y, x, y)."""
    ends = (line.get_xydata() for line in axes.lines if line.get_linestyle() != "None")
    return {tuple(np.round([*xy[0], *xy[-1]], 6)) for xy in ends if len(xy) and np.isfinite(xy).all()}


def saved(folder):
    curves = [plots.layer("points", [1, 2], [2, 3]), plots.layer("line", [1, 2], [2, 3], label="fit")]
    rows = [plots.box_layer(0, [1, 2, 4], "#D55E00"), plots.interval_layer(1, 2, 1, 3, "#0072B2"), plots.rule("x", 1)]
    panels = [plots.panel("x", "y", curves, title="t"), plots.panel("x", "", rows, rows=["a", "b"], log="x")]
    drawing.save(plots.figure("", "", panels, 2), folder / "figure")
    return [(folder / f"figure.{kind}").read_bytes() for kind in ("png", "svg")]


def python(code, **environment):
    paths = {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | paths | environment)


def test_neither_an_earlier_style_nor_a_matplotlibrc_changes_a_figure(tmp_path):
    usual = saved(tmp_path)
    with matplotlib.style.context(["ggplot", "dark_background", {"savefig.bbox": "tight"}]):
        assert saved(tmp_path) == usual
        assert matplotlib.rcParams["axes.grid"]  # and the user's style outlasts ours

    (other := tmp_path / "other").mkdir()
    (other / "matplotlibrc").write_text("axes.grid: True\nsvg.fonttype: none\nsavefig.facecolor: red\n")
    code = "import matplotlib, pathlib, test_drawing; assert matplotlib.rcParams['axes.grid']; "
    python(code + f"test_drawing.saved(pathlib.Path({str(other)!r}))", MATPLOTLIBRC=str(other))
    assert [(other / f"figure.{kind}").read_bytes() for kind in ("png", "svg")] == usual


@pytest.mark.filterwarnings("error")
def test_a_box_spans_the_quartiles_and_its_line_5_to_95_percent():
    ratios = np.linspace(0, 1, 11)  # no test lies at 5 or 95 %
    axes = drawn(plots.box_layer(1, ratios, "#D55E00"), plots.box_layer(3, ratios + 1, "#0072B2"), rows=list("abcd"))
    assert {(0.25, 1, 0.05, 1), (0.75, 1, 0.95, 1), (0.5, 0.7, 0.5, 1.3), (1.75, 3, 1.95, 3)} <= segments(axes)
    boxes = {matplotlib.colors.to_hex(box.get_facecolor()): box.get_path().get_extents() for box in axes.patches}
    assert boxes["#0072b2"].extents == pytest.approx([1.25, 2.7, 1.75, 3.3])


@pytest.mark.filterwarnings("error")
def test_intervals_are_drawn_as_given_and_a_missing_one_leaves_its_point():
    given = [(0, 2, 1, 7, "#D55E00"), (2, 3, NAN, NAN, "#0072B2"), (3, -1, 4, -2, "#D55E00")]
    axes = drawn(*(plots.interval_layer(*one) for one in given), rows=list("abcd"))
    marked = np.vstack([line.get_xydata() for line in axes.lines if line.get_marker() == "o"])
    assert sorted(marked[np.isfinite(marked[:, 0])].tolist()) == [[-1, 3], [2, 0], [3, 2]]
    assert segments(axes) == {(1, 0, 7, 0), (-2, 3, 4, 3)}


def test_a_line_keeps_its_order_and_its_gaps():
    axes = drawn(plots.layer("line", [2, 1, 3, 4, 4], [1, 2, NAN, 4, 5], label="curve"))
    assert segments(axes) == {(2, 1, 1, 2), (4, 4, 4, 5)}
    assert [text.get_text() for text in axes.get_legend().texts] == ["curve"]


def test_hollow_points_have_no_face_and_a_layer_may_have_no_points():
    layers = [plots.layer("points", [1, NAN], [2, 3], hollow=hollow) for hollow in (True, False)]
    axes = drawn(*layers, plots.layer("points", [NAN], [1]), plots.layer("line", [NAN], [1]))
    assert not segments(drawn(plots.interval_layer(0, NAN, NAN, NAN, "#D55E00"), rows=["a"]))
    assert [(one.get_offsets().tolist(), one.get_facecolor()[0, 3]) for one in axes.collections] == [
        ([[1, 2]], 0),
        ([[1, 2]], 1),
    ]


def test_what_neither_draws_nor_fits_loads_neither_library():
    python(
        "import sys, beamproof.pipeline.steps, beamproof.commands.cli as cli\n"
        f"sys.argv[1:] = ['evaluate', {str(RAW / 'db.csv')!r}]\n"
        "assert not cli.main() and 'beamproof.commands.evaluate' in sys.modules\n"
        "assert not {'seaborn', 'statsmodels'} & set(sys.modules)"
    )


def test_control_characters_reach_no_format(tmp_path):
    odd = "a\a\x08\x1b\ufffe\\b"
    figure = plots.figure("f", odd, [plots.panel(odd, "y", [plots.layer("points", [1], [2])], title=odd)], 2)
    words = {"figure": "Figure {number}"}
    model.Document(odd, [], "", [figure], [], {}, [], "en", words, False, {}).save(tmp_path / "document.json")
    document = model.load(tmp_path / "document.json")
    assets.draw_missing(pdf.pictures(document), tmp_path, print)
    assert document["title"] == "a\\b" and pdf.render(document, tmp_path).startswith(b"%PDF")
