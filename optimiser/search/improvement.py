"""Which candidates are expected to add most hypervolume."""

import numpy as np

from optimiser.search.indicators import non_dominated
from optimiser.search.space import Floats

# With three or four objectives the boxes multiply. The smallest are dropped, which loses little volume.
MAX_BOXES = 600


class OpenRegion:
    """The part of a box of losses that no point yet dominates, as disjoint boxes from `lows` to `highs`."""

    def __init__(self, lows: Floats, highs: Floats) -> None:
        self.lows, self.highs = lows, highs

    @classmethod
    def beyond(cls, front: Floats, floor: Floats, reference: Floats) -> "OpenRegion":
        region = cls(floor[None], reference[None])
        for point in front[non_dominated(front)]:
            region, _ = region.split(point)
        return region

    def gains(self, points: Floats) -> Floats:
        """The volume of the region that each point dominates."""
        volumes = np.ones((len(points), len(self.lows)))
        for axis in range(points.shape[1]):
            sides = self.highs[:, axis] - np.maximum(self.lows[:, axis], points[:, axis, None])
            volumes *= np.maximum(sides, 0)
        return volumes.sum(axis=1)

    def split(self, point: Floats) -> tuple["OpenRegion", "OpenRegion"]:
        """What stays open once `point` is added, and what it closes."""
        hit = (self.highs > point).all(axis=1)
        lows, highs = [self.lows[~hit]], [self.highs[~hit]]
        closed_lows, closed_highs = self.lows[hit], self.highs[hit]
        for axis, value in enumerate(point):
            below = closed_lows[:, axis] < value
            lows.append(closed_lows[below])
            highs.append(closed_highs[below])
            highs[-1][:, axis] = value
            closed_lows[below, axis] = value
        left = OpenRegion(np.vstack(lows), np.vstack(highs))
        return left._largest() if len(point) > 2 else left, OpenRegion(closed_lows, closed_highs)

    def _largest(self) -> "OpenRegion":
        if len(self.lows) <= MAX_BOXES:
            return self
        keep = np.argsort(-(self.highs - self.lows).prod(axis=1), kind="stable")[:MAX_BOXES]
        return OpenRegion(self.lows[keep], self.highs[keep])


def best_additions(
    draws: Floats, front: Floats, reference: Floats, count: int, least_gain: float = 0
) -> list[int]:
    """Up to `count` candidates, each adding most hypervolume on average to `front` and to those before it.

    `draws[draw, candidate, objective]` are plausible losses, infinite where the candidate is infeasible in
    that draw. An uncertain candidate wins in its lucky draws and loses nothing in the others: so the search
    explores. Candidates that add no more than `least_gain` are left out.
    """
    floor = np.minimum(draws.min(axis=(0, 1)), reference)
    regions = [OpenRegion.beyond(front, floor, reference)] * len(draws)
    gains = np.mean([regions[0].gains(points) for points in draws], axis=0)
    negligible = max(least_gain, 1e-9 * gains.max())
    chosen: list[int] = []
    while len(chosen) < count and gains.max() > negligible:
        chosen.append(int(gains.argmax()))
        for at, points in enumerate(draws):
            regions[at], closed = regions[at].split(points[chosen[-1]])
            gains -= closed.gains(points) / len(draws)
        gains[chosen[-1]] = 0
    return chosen
