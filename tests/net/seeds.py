"""Seeds for generated tests. `HYDLA_ROUND` is 0 in `make test`, and 1, 2, ... in `make soak`."""

import os

ROUND = int(os.environ.get("HYDLA_ROUND", "0"))


def seeds(count):
    """`count` seeds for `random.Random`, none of which another round has."""
    return range(ROUND * count, (ROUND + 1) * count)
