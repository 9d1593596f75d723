"""The measures of variety behind docs/findings/beyond_the_paper.md."""

import numpy as np
import pytest

from netsiege.core import Profile
from netsiege.pipeline.analysis.variety import mean_distance, role_distances, shape_distances

STAR = Profile(4, [(1, 0), (2, 0), (3, 0)], immunized=[0])
RENAMED_STAR = Profile(4, [(3, 0), (3, 1), (2, 3)], immunized=[3])
OPEN_STAR = Profile(4, STAR.edges)


def test_shapes_ignore_names_and_owners_but_not_immunization():
    assert shape_distances([STAR, RENAMED_STAR, OPEN_STAR])[0].tolist() == [0, 0, 1]


def test_shapes_that_only_look_alike_locally_differ():
    ring = Profile(6, [(v, (v + 1) % 6) for v in range(6)])
    triangles = Profile(6, [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)])
    assert shape_distances([ring, triangles])[0, 1] == 1


def test_roles_count_the_unmatched_players():
    distances = role_distances([STAR, RENAMED_STAR, OPEN_STAR, Profile(4)])
    assert distances[0].tolist() == [0, 0, 0.25, 1]


def test_the_jackknife_leaves_out_each_seed():
    points = np.random.default_rng(0).random(8)
    distances, counted = abs(np.subtract.outer(points, points)), np.arange(8) != 2
    found = mean_distance(distances, counted)
    for seed in range(8):
        kept = points[counted & (np.arange(8) != seed)]
        pairs = [abs(x - y) for i, x in enumerate(kept) for y in kept[:i]]
        assert found.without[seed] == pytest.approx(np.mean(pairs))
    assert found.value == pytest.approx(found.without[2])
    assert found.estimate().low < found.value < found.estimate().high
    assert (found - found).estimate().high == 0
