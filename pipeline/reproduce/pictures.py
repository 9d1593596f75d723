"""The paper's pictures of networks: a sample run, and a component's way to its Meta Tree."""

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...core import meta_graph, meta_tree
from ..analysis.replay import replay
from ..figures.diagram import Diagram, legend_handles, paint
from ..figures.layout import layout, node_radii
from ..figures.network import draw_rounds, player_diagram
from ..figures.style import styled
from ..study.plan import Plan
from .charts import ADVERSARIES
from .experiments import protected

_KINDS = {
    "immunized": "immunized",
    "vulnerable": "vulnerable",
    "targeted": "targeted, or Bridge Block",
    "candidate": "Candidate Block",
}


def sample_run(plan: Plan, runs: pd.DataFrame) -> Figure:
    """Draw the run with the lowest seed among those that end in a protected equilibrium."""
    (combination,) = plan.combinations()
    states = replay(combination, int(protected(runs).seed.min())).states()
    return draw_rounds(states, combination.game, labels=False)


@styled()
def meta_trees(plan: Plan) -> Figure:
    """Draw a component, its Meta Graph and its Meta Tree, in a row for each adversary."""
    figure = Figure(figsize=(10, 6))
    combinations = {combination.adversary: combination for combination in plan.combinations()}
    rows = figure.subplots(2, 3, gridspec_kw={"wspace": 0.08, "hspace": 0.08})
    for row, (adversary, name) in zip(rows, ADVERSARIES.items(), strict=True):
        game = combinations[adversary].game
        profile = combinations[adversary].start_profile(plan.seeds[0])
        players = player_diagram(profile, game, labels=False)
        points = layout(players.edges, node_radii(players.weights))
        paint(row[0], Diagram(players.kinds, players.weights, players.edges, False), points)
        row[0].set_title(f"Component, {name}")
        graphs = {"Meta Graph": meta_graph(game, profile), "Meta Tree": meta_tree(game, profile)}
        for ax, (title, graph) in zip(row[1:], graphs.items(), strict=True):
            # A group starts amid its players, so that the eye can follow it from panel to panel.
            centres = np.array([points[list(group)].mean() for group in graph])
            diagram = _group_diagram(graph)
            paint(ax, diagram, layout(diagram.edges, node_radii(diagram.weights), centres))
            ax.set_title(f"{title}, {name}")
    figure.legend(
        handles=legend_handles(_KINDS),
        title="A number counts the players in a region or block",
        ncols=len(_KINDS),
        loc="outside lower center",
    )
    return figure


def _group_diagram(graph: nx.Graph) -> Diagram:
    sizes = np.array([len(group) for group in graph])
    edges = np.array(nx.convert_node_labels_to_integers(graph).edges, dtype=int).reshape(-1, 2)
    kinds = [kind for _, kind in graph.nodes(data="kind")]
    return Diagram(kinds, sizes, edges, directed=False, labels=[str(size) for size in sizes])
