"""The ranking of subsidies."""

import re
import shlex
import shutil

import networkx as nx
import pandas as pd
import pytest
from scipy import stats

from netsiege import run_sweep
from netsiege.pipeline.analysis.combinations import load_grid, open_stores
from netsiege.pipeline.cli import main
from netsiege.pipeline.report.plots import Choices
from netsiege.pipeline.report.subsidies import subsidy_sections
from tests import ROOT, SHARED

pytestmark = pytest.mark.slow

HERE = ["executor=local", "tracking=off"]


def test_choices_are_ranked_by_their_net_gain_paired_by_seed(tmp_path):
    graph = nx.relabel_nodes(nx.lollipop_graph(3, 3), {0: "$x_<b>"})
    keys = {"subsidized": "each", "host": "start", "order": "random", "alpha": 0.5, "beta": 3}
    runs = run_sweep(*HERE, start=graph, seeds=6, out=tmp_path, **keys)
    assert main(["report", str(tmp_path), "--measures", "welfare"]) == 0
    ranked = pd.read_csv(
        tmp_path / "report/figures/net_gain-over-subsidized.csv", dtype={"subsidized": str}
    )
    net = runs.assign(net=runs.welfare - runs.subsidy).pivot(index="seed", columns="subsidized").net
    assert len(ranked) == 6 and ranked.net_gain.is_monotonic_decreasing
    widths = ranked.net_gain_ci_high - ranked.net_gain
    assert widths.max() > 0
    for row, width in zip(ranked.itertuples(), widths, strict=True):
        gains = (net[row.subsidized] - net.nobody).astype(float)
        assert (row.net_gain, width) == pytest.approx(
            (gains.mean(), stats.t.ppf(0.975, 5) * gains.sem()), abs=1e-6
        )
    page = (tmp_path / "report/report.html").read_text()
    assert "Whom to protect" in page and "$x_&lt;b&gt;" in page
    assert (tmp_path / "report/figures/net_gain-over-network.png").exists()


def test_without_the_baseline_the_report_says_how_to_get_a_ranking(tmp_path):
    run_sweep(*HERE, "subsidized=0,1", n=4, seeds=1, out=tmp_path)
    (section,) = subsidy_sections(load_grid(open_stores(tmp_path)), Choices())
    assert "no run with subsidized=nobody" in section.text and not section.table


@pytest.mark.skipif(not SHARED.exists(), reason="needs the outside networks")
def test_the_manual_s_ranking_for_geant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SHARED / "networks/Geant2012.graphml", tmp_path)
    page = (ROOT / "docs/manual/subsidies.md").read_text("utf-8").replace("\\\n", "")
    for line in re.findall(r"(?m)^netsiege (.*)", page):
        words = shlex.split(line)
        assert main([*words, *[*HERE, "seeds=2"] * (words[0] == "sweep")]) == 0
    ranked = pd.read_csv("results/geant/report/figures/net_gain-over-subsidized.csv")
    for row in ranked[:5].itertuples():
        assert f"| {row.subsidized} | {row.net_gain:,.2f} |" in page
