"""What the paper says of its experiments, beside what ours show.

The paper speaks in words and round numbers, so each claim comes with the range of values that we
take it to mean. A round number stands for anything within a fifth of it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd
from scipy import stats

from ..analysis.statistics import Estimate, mean_interval, share_interval
from ..common.table import aligned
from ..study.measures import PROTECTED
from .experiments import at_rest, ends, protected

_UNKNOWN = Estimate(math.nan, math.nan, math.nan, 0)


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, and a share that tests it."""

    statement: str
    measure: str
    estimate: Estimate
    least: float = -math.inf
    most: float = math.inf

    @property
    def verdict(self) -> str:
        """`agrees` if the interval lies in the range, `disagrees` if outside, else `undecided`."""
        low, high = self.estimate.low, self.estimate.high
        if self.least <= low and high <= self.most:
            return "agrees"
        return "disagrees" if high < self.least or self.most < low else "undecided"


def convergence_claims(runs: pd.DataFrame) -> Iterator[Claim]:
    """Test the claims on rounds and welfare, given the runs of `paper_convergence`."""
    best = runs[runs.rule == "best_response"]
    sizes = f"n = {runs.n.min()} to {runs.n.max()}"
    yield Claim(
        "Best-response dynamics converge reliably",
        f"runs that reach an equilibrium, {sizes}",
        _share(best.outcome == "equilibrium"),
        least=0.95,
    )

    # The paper does not say whether it counts the last round, in which nobody moves.
    rounds = at_rest(runs).pivot(index=["n", "seed"], columns="rule", values="rounds").dropna()
    for extra, measure in enumerate(
        [f"rounds saved, {sizes}", "the same, with the quiet last round"]
    ):
        kept = _ratio(rounds.best_response + extra, rounds.swapstable + extra)
        yield Claim(
            "They are 50% faster than swapstable dynamics",
            measure,
            Estimate(1 - kept.mean, 1 - kept.high, 1 - kept.low, kept.count),
            least=0.4,
            most=0.6,
        )

    # With a handful of equilibria, the smallest n would decide nothing.
    ratios = [(n, at.welfare_ratio) for n, at in protected(best).groupby("n") if len(at) >= 10]
    for n, ratio in dict(ratios[:1] + ratios[-1:]).items():
        yield Claim(
            "Non-trivial equilibria have welfare close to n(n−α)",
            f"welfare / n(n−α) of the protected, n = {n}",
            mean_interval(ratio),
            least=0.9,
        )
    yield Claim(
        "The outcome is favourable whenever they converge",
        f"equilibria that are protected, {sizes}",
        _share(ends(best[best.outcome == "equilibrium"], PROTECTED)),
        least=0.95,
    )


def meta_tree_claims(runs: pd.DataFrame) -> Iterator[Claim]:
    """Test the claims on the Meta Tree's size, given the runs of `paper_candidate_blocks`."""
    blocks = runs.pivot(
        index="seed", columns=["adversary", "immunized_share"], values="candidate_blocks"
    ).sort_index(axis="columns")
    carnage = blocks["max_carnage"]
    peak = carnage.mean().idxmax()
    yield Claim(
        "Candidate Blocks peak at roughly 10% of n",
        f"Candidate Blocks / n at the peak, {peak:.0%} immunized",
        mean_interval(carnage[peak] / runs.n.iloc[0]),
        least=0.08,
        most=0.12,
    )
    yield Claim(
        "They shrink rapidly as more players immunize",
        "their number at 50% immunized, against the peak",
        _ratio(carnage[0.5], carnage[peak]),
        most=0.5,
    )
    # Random attack keeps every Bridge Block, and each further one adds a Candidate Block.
    yield Claim(
        "Random attack gives many networks more Bridge Blocks",
        "networks with more, over all immunized shares",
        _share_by_seed(blocks["random_attack"] > carnage),
        least=0.25,
    )


def sample_run_claims(runs: pd.DataFrame, rounds: pd.DataFrame) -> Iterator[Claim]:
    """Test whether the paper's one run is typical, given two tables of `paper_sample_run`."""
    first = rounds[rounds["round"] == 1]
    hubs = first[(first.immunized > 0) & (first.max_degree >= runs.n.iloc[0] / 4)]
    yield Claim(
        "Sample run: an immunized hub forms in round 1",
        "runs with someone immunized and a degree of n/4 by then",
        _share(runs.run_id.isin(hubs.run_id)),
        least=0.5,
    )
    yield Claim(
        "Sample run: equilibrium after four rounds",
        "runs at a protected equilibrium by then",
        _share(runs.run_id.isin(protected(runs[runs.rounds <= 4]).run_id)),
        least=0.5,
    )


def as_markdown(claims: list[Claim]) -> str:
    rows = [["The paper", "Our measure", "Read as", "Ours (95% CI)", "Verdict"], ["---"] * 5]
    rows += [[c.statement, c.measure, _range(c), _interval(c.estimate), c.verdict] for c in claims]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def as_text(claims: list[Claim]) -> str:
    """Return the table in a form narrow enough for a terminal."""
    rows = [["The paper's claim, and our measure", "Read as", "Ours (95% CI)", "Verdict"]]
    rows += [[c.measure, _range(c), _interval(c.estimate), c.verdict] for c in claims]
    table = (f"  {line}" for line in aligned(rows, left=(0, 2, 3)))
    lines = [next(table)]
    for statement, tests in groupby(claims, key=lambda claim: claim.statement):
        lines += [statement, *(next(table) for _ in tests)]
    return "\n".join(lines)


def _share(hits: pd.Series) -> Estimate:
    return share_interval(int(hits.sum()), len(hits))


def _share_by_seed(hits: pd.DataFrame) -> Estimate:
    """Return the share of true cells. A row's cells share a network, so rows are the samples."""
    return mean_interval(hits.mean(axis="columns"))


def _ratio(numerators: pd.Series, denominators: pd.Series) -> Estimate:
    """Return the ratio of two sums over paired runs, with a seeded bootstrap interval."""
    if len(numerators) < 2:
        return _UNKNOWN
    pairs = numerators.to_numpy(float), denominators.to_numpy(float)
    low, high = stats.bootstrap(
        pairs,
        lambda above, below, axis: above.sum(axis) / below.sum(axis),
        n_resamples=2000,
        paired=True,
        method="percentile",
        random_state=np.random.default_rng(0),
    ).confidence_interval
    return Estimate(pairs[0].sum() / pairs[1].sum(), low, high, len(numerators))


def _range(claim: Claim) -> str:
    if claim.most == math.inf:
        return f"≥ {claim.least:.0%}"
    if claim.least == -math.inf:
        return f"≤ {claim.most:.0%}"
    return f"{100 * claim.least:.0f}–{claim.most:.0%}"


def _interval(estimate: Estimate) -> str:
    return f"{estimate.mean:.1%} ({100 * estimate.low:.1f}–{100 * estimate.high:.1f})"
