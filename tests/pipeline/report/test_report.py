import html
import itertools
import random
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from netsiege import InputError, draw_curves, draw_heat_map, load_combinations
from netsiege.core.model.results import OUTCOMES
from netsiege.pipeline.analysis import slices
from netsiege.pipeline.analysis.aggregate import summarize
from netsiege.pipeline.analysis.combinations import Grid
from netsiege.pipeline.analysis.selection import EVERYTHING
from netsiege.pipeline.analysis.statistics import mean_interval
from netsiege.pipeline.cli import main
from netsiege.pipeline.figures.style import styled
from netsiege.pipeline.figures.ticks import round_ticks
from netsiege.pipeline.report import Choices
from netsiege.pipeline.report.plots import choose_sections
from netsiege.pipeline.store import Store
from tests.pipeline.store.helpers import sweep

pytestmark = pytest.mark.slow


def points_of(out, **where):
    points = slices.place_points({"a": summarize(Store(out)).values()})
    return [p for p in points if all(p.place[axis] in where[axis] for axis in where)]


def sections_of(out, points, **choices):
    return choose_sections(Grid({"a": Store(out)}, EVERYTHING, points), Choices(**choices))


def plots_of(out, points, **choices):
    return {plot.name: plot for x in sections_of(out, points, **choices) for plot in x.plots}


@styled()
def drawn(plot):
    return plot.draw()


@styled()
def assert_tidy(figure):
    """Check that no text leaves the figure or touches another."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    texts = [
        *figure.texts,
        *(text for legend in figure.legends for text in (*legend.get_texts(), legend.get_title())),
    ]
    for ax in figure.axes:
        texts += [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
        for axis in (ax.xaxis, ax.yaxis):
            low, high = sorted(axis.get_view_interval())
            ticks = zip(axis.get_majorticklocs(), axis.get_major_ticks(), strict=False)
            texts += [tick.label1 for place, tick in ticks if low <= place <= high]
    shown = [text for text in texts if text.get_visible() and text.get_text()]
    boxes = [(text, text.get_window_extent(renderer)) for text in shown]
    for text, box in boxes:
        assert figure.bbox.padded(1).count_contains(box.corners()) == 4, text
    upright = [(text, box) for text, box in boxes if text.get_rotation() % 90 == 0]
    for (one, box), (other, rival) in itertools.combinations(upright, 2):
        assert not box.overlaps(rival), (one, other)


def test_no_two_combinations_ever_share_a_mark(grid, mixed):
    chance = random.Random(0)
    sweeps = {"a": summarize(Store(grid)).values(), "b": summarize(Store(mixed)).values()}
    every = slices.place_points(sweeps | {"copy": sweeps["b"]})
    for _ in range(60):
        pool = chance.choice([every, every[-12:]])
        points = chance.sample(pool, min(len(pool), chance.choice([1, 2, 3, 10, 300])))
        axes = slices.varying(points)
        inside = chance.sample(axes, min(len(axes), chance.randint(1, 3)))
        seen = []
        for sheet in slices.sheets(points, inside):
            assert len(sheet.panels) <= slices.MAX_PANELS
            for panel in sheet.panels:
                assert len(slices.distinct(panel.points, inside)) == len(panel.points)
                for point in panel.points:
                    assert (sheet.held | panel.held).items() <= point.place.items()
                seen += panel.points
        assert len(seen) == len(set(seen)) == len(points)


def test_curves_and_heat_maps_show_the_stored_means(grid):
    held = {"adversary": ["random_attack"], "beta_per_edge": [0], "order": ["index"]}
    plots = plots_of(grid, points_of(grid, **held), x="n", measures=["welfare"])
    runs = pd.read_parquet(grid / "runs")
    runs = runs[runs[list(held)].isin(held).all(axis=1)]

    curves = drawn(plots["welfare-over-n"])
    assert [text.get_text() for text in curves.legends[0].get_texts()][1] == "α = 1"
    ax = next(ax for ax in curves.axes if ax.get_title() == "β = 2")
    own = runs[(runs.alpha == 1) & (runs.beta == 2)].groupby("n").welfare
    assert ax.lines[1].get_xydata() == pytest.approx(own.mean().reset_index().to_numpy())
    band = ax.collections[1].get_paths()[0].vertices
    interval = mean_interval(own.get_group(12))
    assert sorted(band[band[:, 0] == 12, 1]) == pytest.approx([interval.low, interval.high])
    assert_tidy(curves)

    heat = drawn(plots["welfare-over-alpha-beta"])
    ax = next(ax for ax in heat.axes if ax.get_title() == "n = 16")
    expected = runs[runs.n == 16].pivot_table("welfare", "beta", "alpha")
    assert np.asarray(ax.collections[0].get_array()) == pytest.approx(expected.to_numpy())
    assert [label.get_text() for label in heat.axes[0].get_yticklabels()] == ["1/3", "1", "2", "4"]
    assert_tidy(heat)


def test_figures_have_no_title_a_paper_s_width_and_one_scale_for_a_measure(grid):
    held = {"n": [16], "order": ["index"], "beta_per_edge": [0], "adversary": ["max_carnage"]}
    for plot in list(
        plots_of(grid, points_of(grid, **held), measures=["edges_nontrivial"]).values()
    )[:2]:
        figure = drawn(plot)
        assert (figure.get_figwidth(), figure.get_suptitle()) == (3.4, "")
        counts = plot.data().edges_nontrivial_count
        span = f"{counts[counts > 0].min()} to {counts.max()} runs per "
        assert figure.legends[0].get_title().get_text().startswith(span)
        assert_tidy(figure)

    plots = plots_of(grid, points_of(grid), measures=["welfare"], every_slice=True)
    maps = [drawn(plots[f"welfare-over-alpha-beta-{number}"]) for number in (1, 2)]
    scales = {x.collections[0].get_clim() for figure in maps for x in figure.axes if x.get_title()}
    means = load_combinations(grid).welfare_mean
    assert scales == {(means.min(), means.max())}
    assert maps[0].get_figwidth() == 7


@pytest.mark.parametrize(
    ("values", "position", "ticks"),
    [
        (np.linspace(0.1, 3, 15), np.asarray, "0.5 1 1.5 2 2.5 3"),
        (np.geomspace(0.1, 10, 14), np.log, "0.1 0.2 0.5 1 2 5 10"),
        ([Fraction(1, 3), 1, 2], np.asarray, "1/3 1 2"),
    ],
)
def test_ticks_are_round_numbers(values, position, ticks):
    assert " ".join(round_ticks(list(values), position, 30).values()) == ticks


def test_curves_and_heat_maps_draw_on_the_user_s_axes(grid):
    figure = Figure(figsize=(9, 3.5), layout="constrained")
    left, right, untouched = figure.subplots(1, 3)
    where = ["n=16", "order=index", "beta_per_edge=0"]
    sides = "adversary=random_attack,max_carnage"
    assert draw_heat_map(grid, "empty", where=where, compare=sides, ax=left) is figure
    table = load_combinations(grid, where=where, compare=sides)
    expected = table.pivot_table("share_empty_diff", "beta", "alpha").to_numpy()
    assert np.asarray(left.collections[0].get_array()) == pytest.approx(expected)
    where += ["adversary=max_carnage", "alpha=1"]
    assert draw_curves(grid, "welfare", where=where, ax=right) is figure
    means = load_combinations(grid, where=where)[["beta", "welfare_mean"]]
    assert right.lines[0].get_xydata() == pytest.approx(means.to_numpy())
    assert not untouched.has_data() and not figure.legends
    with pytest.raises(InputError, match="choose among n, beta_per_edge, adversary, order with"):
        draw_heat_map(grid, ax=untouched)


@pytest.mark.parametrize(
    ("name", "in_csv", "in_latex"),
    [
        ("<script>", "<script>", r"\textless{}script\textgreater{}"),
        ("=1+1", "'=1+1", "=1+1"),
        ("a_b%", "a_b%", r"a\_b\%"),
    ],
)
def test_a_sweep_s_name_stays_text(mixed, tmp_path, name, in_csv, in_latex):
    named = tmp_path / name
    sweep(named, "n=12 max_rounds=1 seeds=2")
    words = [str(named), str(mixed), "--where", "max_rounds=1", "--measures", "edges"]
    assert main(["report", *words, "--out", str(tmp_path)]) == 0
    for file in ("combinations.csv", "figures/edges-over-sweep.csv"):
        assert sorted(pd.read_csv(tmp_path / file).sweep) == sorted([in_csv, "out"])
    assert f"\n{in_latex} & 2 & " in (tmp_path / "combinations.tex").read_text()
    page = (tmp_path / "report.html").read_text()
    assert f"<td>{html.escape(name)}</td>" in page and page.count("<script") == 1  # Its own.


def test_a_large_grid_is_cut_only_with_notice(grid):
    points = points_of(grid)
    assert any(section.left_out for section in sections_of(grid, points))
    assert not any(section.left_out for section in sections_of(grid, points, every_slice=True))


def test_plots_follow_the_axes_that_vary(grid, tmp_path):
    one = {"n": [8], "adversary": ["max_carnage"], "beta_per_edge": [0], "order": ["index"]}
    single = points_of(grid, **one, alpha=[1], beta=[2])
    assert list(plots_of(grid, single)) == ["outcomes", "by-round"]
    leading = ["protected-over-alpha-beta", "welfare_protected-over-alpha-beta"]
    assert list(plots_of(grid, points_of(grid, **one)))[:2] == leading

    tied = [
        point for point in points_of(grid, **one) if point.at(["alpha", "beta"]) in [(1, 1), (3, 4)]
    ]
    plots = plots_of(grid, tied)
    assert "empty-over-alpha-beta" not in plots
    assert drawn(plots["empty-over-alpha"]).axes[0].get_xlabel() == "Edge cost α, with β"

    sweep(tmp_path, "n=30 immunized_share=0.1,0.5 max_rounds=0 seeds=2")
    assert "candidate_blocks-over-immunized_share" in plots_of(tmp_path, points_of(tmp_path))


def test_generators_of_different_sizes_are_not_compared_as_if_of_one(tmp_path):
    sweep(tmp_path, "start=tree n=8 seeds=1")
    sweep(tmp_path, "start=empty n=16 seeds=1")
    assert slices.varying(points_of(tmp_path)) == ["n", "start"]


def test_every_outcome_failures_and_start_files_make_tidy_figures(mixed):
    plots = plots_of(mixed, points_of(mixed), measures=["rounds"])
    figures = {name: drawn(plot) for name, plot in plots.items()}
    legend = {text.get_text() for text in figures["outcomes"].legends[0].get_texts()}
    assert legend >= {*OUTCOMES[1:], "protected equilibrium", "failed"}
    for figure in figures.values():
        assert_tidy(figure)


def test_the_command_compares_sweeps_and_writes_every_figure_with_its_data(desk, mixed, tmp_path):
    figures = tmp_path / "figures"
    figures.mkdir()
    for name in ("rounds-over-density.pdf", "mine.pdf"):
        (figures / name).touch()
    words = [str(desk.wide), str(mixed), "--where", "n=12", "--measures", "edges", "--x", "alpha"]
    assert main(["report", *words, "--out", str(tmp_path)]) == 0
    page = (tmp_path / "report.html").read_text()
    names = re.findall(r"<code>figures/(.*?)</code>", page)
    assert "edges-over-alpha" in names
    files = {f"{name}.{suffix}" for name in names for suffix in ("png", "pdf", "csv")}
    assert {path.name for path in figures.iterdir()} == files | {"mine.pdf"}
    assert page.count('src="data:image/png') == page.count("src=") == len(names)
    assert "2 × timeout" in page and "<td>wide</td>" in page and "<td>out</td>" in page


def test_a_report_of_a_part_leaves_the_full_one(out, capsys):
    for words in (["--where", "n=8"], ["--where", "n=12"], []):  # Each replaces the one before.
        assert main(["report", str(out), *words, "--measures", "empty"]) == 0
    assert [path.name for path in out.glob("report*")] == ["report"]
    (out / "report" / "report.html").write_text("the full one")
    for option, name in {"--where=n>8": "n_gt_8", "--compare=n=12,8": "compare-n=12,8"}.items():
        assert main(["report", str(out), option, "--measures", "empty"]) == 0
        page = out / f"report-{name}" / "report.html"
        assert page.is_file() and str(page) in capsys.readouterr().out
    assert (out / "report" / "report.html").read_text() == "the full one"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--where", "n=9"], "stored are 8, 12, 16"),
        (["--where", "alpah=1"], "did you mean 'alpha'"),
        (["--where", "alpha"], "KEY=VALUES"),
        (["--x", "rule"], "does not vary"),
        (["--measures", "wellfare"], "did you mean 'welfare'"),
        (["--where", "edges>many"], "edges must be a finite number"),
        (["--where", "outcome<cycle"], "takes = or !="),
        (["--where", "outcome=cylce"], "did you mean 'cycle'"),
        (["--where", "edges>1000"], "no run has edges>1000"),
        (["--compare", "alpha=1"], "two values of one axis"),
        (["--compare", "alpha=1,7"], "stored are 0.5, 1, 3"),
        (["nowhere"], "holds no results"),
    ],
)
def test_bad_input_is_one_line(grid, words, message, capsys):
    assert main(["report", str(grid), *words]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (grid / "report").exists()
