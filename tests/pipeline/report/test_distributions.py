"""Figures that show the runs themselves, and axes that are to scale."""

import numpy as np
import pytest
from matplotlib.colors import to_hex

from netsiege import (
    InputError,
    draw_curves,
    draw_distribution,
    draw_heat_map,
    load_combinations,
    load_runs,
)
from netsiege.pipeline.analysis import distributions
from netsiege.pipeline.figures.style import ENDING_COLORS
from tests.pipeline.report.test_report import assert_tidy, plots_of, points_of
from tests.pipeline.store.helpers import sweep

pytestmark = pytest.mark.slow


def test_each_run_is_a_dot_in_the_colour_of_its_ending(split):
    figure, runs = draw_distribution(split), load_runs(split)
    [ax] = figure.axes
    for dots, (beta, own) in zip(ax.collections, runs.groupby("beta"), strict=True):
        x, y = np.asarray(dots.get_offsets()).T
        assert abs(x - beta).max() < 3
        endings = np.select(
            [own.edges == 0, own.immunized == 0], ["empty_equilibrium", "unprotected"], "protected"
        )
        found = zip(y, (to_hex(color).upper() for color in dots.get_facecolors()), strict=True)
        assert sorted(found) == sorted(
            zip(own.welfare, map(ENDING_COLORS.get, endings), strict=True)
        )
    assert_tidy(figure)


def test_a_distribution_follows_the_scope_and_thins_many_runs(split, monkeypatch):
    protected = load_runs(split).query("beta == 24 and immunized > 0 and edges > 0 and seed > 1")
    monkeypatch.setattr(distributions, "MOST_RUNS", 2)
    figure = draw_distribution(split, "welfare_protected_mean", where=["beta=24", "seed>1"])
    [dots] = figure.axes[0].collections
    assert list(dots.get_offsets()[:, 1]) == [protected.welfare.min(), protected.welfare.max()]
    with pytest.raises(InputError, match="protected is a share"):
        draw_distribution(split, "share_protected")


def test_the_report_shows_the_runs_only_where_a_mean_is_far_from_them(split):
    table = plots_of(split, points_of(split))["welfare-over-runs"].data()
    assert dict(table[["run_id", "welfare"]].values) == dict(
        load_runs(split)[["run_id", "welfare"]].values
    )
    assert "welfare-over-runs" not in plots_of(split, points_of(split, beta=[8]))


@pytest.mark.parametrize(
    ("betas", "scale", "edges"),
    [
        ("8,16,20,64", "linear", [4, 12, 18, 42, 86]),
        ("1,4,16,64", "log", [0.5, 2, 8, 32, 128]),
    ],
)
def test_a_heat_map_is_to_scale(tmp_path, betas, scale, edges):
    sweep(tmp_path, f"n=6 alpha=1,2 beta={betas} seeds=1")
    figure = draw_heat_map(tmp_path)
    ax = figure.axes[0]
    assert ax.get_yscale() == scale and ("log scale" in ax.get_ylabel()) == (scale != "linear")
    assert list(ax.collections[0].get_coordinates()[:, 0, 1]) == pytest.approx(edges, abs=0.03)
    assert_tidy(figure)


def test_zero_has_a_place_on_a_logarithmic_axis(tmp_path):
    sweep(tmp_path, "n=6 beta_per_edge=0,0.01,0.1,1,10 seeds=1")
    ax = draw_curves(tmp_path, "welfare").axes[0]
    gaps = np.diff(ax.transData.transform(ax.lines[0].get_xydata())[:, 0])
    assert gaps == pytest.approx(gaps[-1], rel=0.15) and "(log" in ax.get_xlabel()


def test_one_wide_interval_does_not_flatten_the_rest(tmp_path):
    sweep(tmp_path, "n=30 beta=1,2,3 seeds=20")
    runs = load_runs(tmp_path).query("beta == 3")
    seeds = runs.groupby(runs.edges > 0).seed.first()  # One that ends empty, and one that does not.
    sweep(tmp_path, f"n=30 beta=3.01 seed={seeds[False]},{seeds[True]}")
    assert load_combinations(tmp_path).edges_ci_high.max() > 150
    figure = draw_curves(tmp_path, "edges")
    assert figure.axes[0].get_ylim()[1] < 45
    assert "intervals are cut" in figure.legends[0].get_title().get_text()
