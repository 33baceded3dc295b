"""Designs spread over a space."""

from collections.abc import Sequence

import numpy as np

from optimiser.search import plan
from optimiser.search.space import Design, Floats, Space
from optimiser.search.spec import Search

# Spaces up to this size are listed, so that the last unseen designs are found without luck.
MAX_LISTED = 20_000
# Evening out a hypercube costs the square of its size, and large ones are even enough.
MAX_OPTIMISED = 200


def starting_sample(space: Space, settings: Search) -> Floats:
    if settings.sample == "grid":
        return space.grid()
    random = np.random.default_rng([settings.seed, 0])
    count = plan.sample_size(space, settings)
    cube = _hypercube(space, count, random, scramble=False)
    # Stretched to reach both bounds of every variable, since the best designs often lie on one.
    stretched = ((cube - 0.5 / count) / (1 - 1 / max(count, 2))).round(12)
    sample = unseen(space.snap(stretched), cube[:0])
    return np.vstack([sample, farthest(space, sample, count - len(sample), random)])


def fresh_designs(space: Space, count: int, seed: int, avoid: Sequence[Design] = ()) -> list[Design]:
    """A Latin hypercube with none of the designs in `avoid`. It is smaller where the space has no more."""
    random = np.random.default_rng([seed, 0, 1])
    taken = space.nearest(avoid)
    sample = unseen(space.snap(_hypercube(space, count, random, scramble=True)), taken)
    spare = random_unseen(space, np.vstack([taken, sample]), count - len(sample), random)
    return space.designs(np.vstack([sample, spare]))


def unseen(units: Floats, taken: Floats) -> Floats:
    """The rows that are not in `taken`, each once, in their order."""
    known = {row.tobytes() for row in taken}
    rows = {row.tobytes(): at for at, row in enumerate(units)}
    return units[[at for key, at in rows.items() if key not in known]]


def random_unseen(space: Space, taken: Floats, count: int, random: np.random.Generator) -> Floats:
    if space.size <= max(MAX_LISTED, 2 * len(taken)):
        return random.permutation(unseen(space.everything(), taken))[:count]
    return unseen(space.snap(random.random((4 * count + 50, len(space)))), taken)[:count]


def farthest(space: Space, taken: Floats, count: int, random: np.random.Generator) -> Floats:
    """New designs, each in the widest gap that is left."""
    if count <= 0:
        return taken[:0]
    pool = random_unseen(space, taken, 2 * count + 200, random)
    return pool[spread_out(space, pool, taken, count)]


def spread_out(space: Space, pool: Floats, taken: Floats, count: int) -> list[int]:
    """Rows of `pool`, each as far as can be from `taken` and from those before it."""
    gaps = space.distances(pool, taken).min(axis=1, initial=np.inf)
    chosen: list[int] = []
    for _ in range(min(count, len(pool))):
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, space.distances(pool, pool[chosen[-1:]])[:, 0])
        gaps[chosen[-1]] = -1
    return chosen


def _hypercube(space: Space, count: int, random: np.random.Generator, *, scramble: bool) -> Floats:
    from scipy.stats import qmc

    evening = "random-cd" if 2 < count <= MAX_OPTIMISED and len(space) > 1 else None
    return qmc.LatinHypercube(len(space), scramble=scramble, optimization=evening, rng=random).random(count)
