"""Pictures with given places, weights, a host and values."""

import numpy as np
import pytest

from netsiege.core import Game, InputError, Players, Profile
from netsiege.pipeline import draw
from netsiege.pipeline.figures.network import draw_rounds
from netsiege.pipeline.figures.tikz import tikz
from tests.pipeline.figures.test_draw import centres, nodes

PLACES = [(1000, 50), (1400, 50), (1400, 350), (1000, 350)]
PATH = Profile(4, [(0, 1), (1, 2), (2, 3)], names=list("abcd"))
MAPPED = Profile(4, PATH.edges, positions=PLACES)


def test_players_stand_at_the_given_coordinates_or_at_those_of_their_file():
    by_name = dict(zip("dcba", PLACES[::-1], strict=True))
    figures = draw(PATH, pos=PLACES), draw(PATH, pos=by_name), draw(MAPPED)
    rounds = draw_rounds([MAPPED, MAPPED.with_strategy(0, [3], True)], Game(1, 1))
    for ax in (*(figure.axes[0] for figure in figures), *rounds.axes):
        np.testing.assert_allclose(centres(ax), PLACES)
        assert all(ax.viewLim.contains(*corner) for node in nodes(ax) for corner in node)
    np.testing.assert_allclose(*(centres(x.axes[0]) for x in (draw(MAPPED, pos=False), draw(PATH))))


def test_who_lacks_a_place_or_shares_one_gets_her_own():
    profile = Profile(5, [(0, 1), (1, 2), (2, 3)])
    at = centres(draw(profile, pos={0: (0, 0), 2: (4, 2), 3: (4, 2)}).axes[0])
    np.testing.assert_allclose(at[:3], [(0, 0), (2, 1), (4, 2)], atol=1e-9)
    assert 0 < np.linalg.norm(at[3] - at[2]) < 1
    assert at[4, 1] < 0


def test_with_places_a_large_network_is_drawn_player_by_player():
    places = np.random.default_rng(0).random((300, 2))
    np.testing.assert_allclose(centres(draw(Profile(300), pos=places).axes[0]), places)


def test_weights_are_sizes_and_the_hosts_unused_links_are_faint():
    players = Players(weights=[1, 9, 1, 1], host=[(0, 1), (1, 2), (2, 3), (3, 0)])
    (ax,) = draw(MAPPED, Game(1, 1, players=players)).axes
    widths = [np.ptp(node[:, 0]) for node in nodes(ax)]
    assert widths[1] > 1.5 * widths[0] == pytest.approx(1.5 * widths[2])
    faint, bought = ax.collections[:2]
    np.testing.assert_allclose(faint.get_segments(), [[PLACES[0], PLACES[3]]])
    assert len(bought.get_segments()) == 3
    assert faint.get_color()[0, 0] > bought.get_color()[0, 0]


def test_weights_of_very_different_magnitudes_still_differ_in_size():
    (ax,) = draw(MAPPED, Game(1, 1, players=Players([1, 1_000, 30_000, 1_000_000]))).axes
    widths = np.array([np.ptp(node[:, 0]) for node in nodes(ax)])
    assert (widths[1:] > 1.2 * widths[:-1]).all()


@pytest.mark.parametrize("least", [0, -5])
def test_values_colour_the_players_on_a_labelled_scale(least):
    (ax,) = draw(PATH, values={"a": 5, "b": least, "c": 5}, values_label="$gain").axes
    a, b, c, d = map(tuple, ax.collections[-1].get_facecolors())
    assert a == c and len({a, b, d}) == 3
    (scale,) = ax.child_axes
    assert (scale.get_ylabel(), scale.get_ylim()) == ("$gain", (least, 5))


def test_a_node_of_several_players_shows_their_greatest_value():
    star = Profile(300, [(leaf, 0) for leaf in range(1, 300)], immunized=[0])
    (ax,) = draw(star, values={0: 7, 5: 7, 6: 1}).axes
    hub, leaves = ax.collections[-1].get_facecolors().tolist()
    assert hub == leaves


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pos": PLACES[:3]}, "pos must give two numbers for each of 4 players"),
        ({"pos": {"a": (0, np.inf)}}, "pos must give two numbers"),
        ({"pos": {"e": (0, 0)}}, "pos: no player is named 'e'"),
        ({"pos": {}}, "pos gives no place"),
        ({"values": "high"}, "values must give a number"),
    ],
)
def test_places_and_values_that_do_not_fit_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        draw(PATH, **options)


def test_tikz_refuses_more_marks_than_latex_can_hold():
    edges = [(i, j) for i in range(100) for j in range(i)]
    with pytest.raises(InputError, match="up to 4,000 nodes and links, not 5,050"):
        tikz(Profile(100, edges), Game(1, 1))
