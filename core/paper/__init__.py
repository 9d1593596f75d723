"""The best-response algorithm of Friedrich et al. (arXiv:1610.01861), under the paper's names.

It is written to be read beside the paper, and shares no logic with the compiled solver, which it
checks at sizes that brute force cannot reach. Comments that start with "Correction" mark where it
departs from the printed text; docs/paper.md lists them.
"""

from .computation import MAX_PLAYERS, best_response, check_covered

__all__ = ["MAX_PLAYERS", "best_response", "check_covered"]
