"""Counting the Candidate Blocks of the paper's Meta Trees without building those trees."""

from ..compiled.plumbing.jit import kernel
from ..compiled.regions.attack import weigh
from ..compiled.regions.contraction import regions_without
from ..compiled.regions.forest import build_forest, new_forest
from ..compiled.values import NO, NOBODY, YES, Array
from ..model.costs import ScaledGame


@kernel
def count_candidate_blocks(scaled: ScaledGame, edges: Array, immunized: Array) -> int:
    """Return the number of Candidate Blocks in the Meta Trees of all components.

    A Meta Tree has one, and k − 1 more for each attack that leaves k pieces of its component. See
    "From the paper's steps to ours" in docs/methods/algorithm.md.
    """
    graph = regions_without(scaled, edges, immunized, NOBODY, NO)
    forest = new_forest(graph.info[0].nodes, graph.info[0].links)
    build_forest(graph, forest)
    weigh(scaled, graph, forest, YES)
    tree, count = forest.tree, 0
    for component in forest.components[: forest.info[0].components]:
        # An attack leaves one piece for each child, and one more above unless it hits the root.
        blocks, has_meta_tree = 1 - (tree[component.root].weight > 0), False
        for place in tree[component.root : component.stop]:
            blocks += tree[place.parent].weight > 0
            has_meta_tree |= place.immunized
        count += blocks if has_meta_tree else 0
    return count
