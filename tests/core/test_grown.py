import hashlib

import pytest

from netsiege.core import Game, InputError, Profile, check_equilibrium, run_dynamics, start_network
from netsiege.core.starts.grown import repeated


@pytest.mark.parametrize(("n", "beta"), [(14, 8), (20, 12), (33, 20), (50, 30)])
def test_it_leads_to_an_equilibrium_that_meets_the_bound(n, beta):
    game, start = Game("1/2", beta), start_network("grown", n, seed=78)
    result = run_dynamics(game, start)
    assert result.outcome == "equilibrium"
    assert result.profile.to_networkx().to_undirected().number_of_edges() == 2 * n - 4
    assert check_equilibrium(game, result.profile, solver="brute_force" if n == 14 else "paper")


def test_a_hundred_seeds_are_pinned():
    """Stored runs are replayed from their seeds, and these rest on the dynamics too."""
    starts = (start_network("grown", 20, seed=seed) for seed in range(100))
    text = repr([(start.edges, sorted(start.immunized)) for start in starts])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "c0bc8a0914e1aae9"


def test_a_copy_has_the_edges_owners_and_immunization_of_its_group():
    small = Profile(4, [(0, 1), (2, 1), (2, 3), (3, 0)], immunized=[0, 2])
    grown = Profile(9, *repeated(small, [2, 1], 9))
    copies = [(0, 5), (4, 5), (4, 3), (0, 7), (6, 7), (6, 3)]  # Player 8 is left over.
    assert grown == Profile(9, [*small.edges, *copies], immunized=[0, 2, 4, 6])


@pytest.mark.parametrize("n", [1, 2, 3, 4, 9, 5000])
def test_it_fits_any_number_of_players(n):
    for seed in range(10):
        start = start_network("grown", n, seed=seed)
        assert start.n == n and len(start.edges) <= 7 * n


def test_a_share_replaces_its_immunization_and_keeps_its_edges():
    own, drawn = (start_network("grown", 14, seed=78, immunized_share=x) for x in (0, 0.5))
    assert own.edges == drawn.edges and len(own.immunized) == 12
    assert drawn.immunized == start_network("empty", 14, seed=78, immunized_share=0.5).immunized


def test_it_takes_no_size_and_no_n_that_could_pass_the_limit_of_edges():
    with pytest.raises(InputError, match="start=grown takes no m"):
        start_network("grown", 10, m=12)
    with pytest.raises(InputError, match="may give 56,000,000 edges"):
        start_network("grown", 8_000_000)
