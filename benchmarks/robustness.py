"""The paper's claims on dynamics under each way to play.

It prints the table of docs/findings/beyond_the_paper.md.

netsiege sweep experiment=robustness
python -m benchmarks.robustness [results/robustness]
"""

import sys

from benchmarks.disruption import header, row
from netsiege.pipeline import load_runs
from netsiege.pipeline.reproduce.claims import Claim, convergence_claims

# A column for the last claim whose measure starts with these words.
COLUMNS = {
    "Converge": "runs that reach an equilibrium",
    "Rounds saved": "the same, with the quiet last round",
    "Welfare": "welfare",
    "Protected": "equilibria that are protected",
}
MARKS = {"agrees": "✓", "disagrees": "✗", "undecided": "?"}


def cell(claims: list[Claim], measure: str) -> str:
    found = [claim for claim in claims if claim.measure.startswith(measure)]
    return f"{found[-1].estimate.mean:.1%} {MARKS[found[-1].verdict]}" if found else "too few"


def main(out: str = "results/robustness") -> None:
    runs = load_runs(out)
    # A noisy run counts its rounds from the last mistakes on.
    runs["rounds"] = (runs.rounds - (runs.noise > 0) * (runs.noisy_rounds - 1)).clip(lower=0)
    header("`noise`", "`order`", "`ties`", *COLUMNS)
    for (noise, *way), part in runs.groupby(["noise", "order", "ties"]):
        claims = list(convergence_claims(part))
        row(f"{noise:g}", *way, *(cell(claims, measure) for measure in COLUMNS.values()))


if __name__ == "__main__":
    main(*sys.argv[1:])
