import random

import pyarrow as pa
import pytest

from netsiege.pipeline.store.seeds import SeedIndex


@pytest.mark.parametrize("seed", range(20))
def test_the_index_agrees_with_a_set(seed):
    rng = random.Random(seed)
    share = rng.choice([0, 0.1, 0.9, 1])
    runs = [(name, s) for name in ("a", "ab", "c") for s in range(3, 120) if rng.random() < share]
    rng.shuffle(runs)
    size = rng.choice([1, 50])  # Single rows make enough parts to be merged on the way.
    index = SeedIndex(
        pa.table(list(zip(*runs[i : i + size], strict=True)), ["combination_id", "seed"])
        for i in range(0, len(runs), size)
    )
    assert len(index) == len(runs)
    for name in ("a", "ab", "abc", "b", "c", "d"):
        for seeds in (range(130), range(5, 9), range(0, 200, 7), (2, 50, 2**62), ()):
            expected = [s for s in seeds if (name, s) not in set(runs)]
            assert list(index.missing(name, seeds)) == expected
