"""What a strategy costs, in units of the costs' common denominator."""

from ...compiled.plumbing.jit import inner_kernel
from ...compiled.rules import Rules, Utility


def cost(rules: Rules, immunized: bool, edges: int, degree: int) -> int:
    """The cost of a player who owns `edges` edges and has `degree` neighbours."""
    return edges * rules.alpha + immunized * (rules.beta + degree * rules.beta_per_edge)


compiled_cost = inner_kernel(cost)


@inner_kernel
def priced(rules: Rules, reach: Utility, immunized: bool, edges: int, degree: int) -> Utility:
    """Turn her reach, summed over `reach.total` targets, into her utility."""
    paid = compiled_cost(rules, immunized, edges, degree)
    return Utility(reach.value * rules.scale - paid * reach.total, reach.total)
