"""Conduction through layers, as a chain with a fixed number of nodes.

Linear finite elements whose coordinate is thermal resistance, so that the U-value and the heat stored in a
steady state are exact however few the nodes. The nodes slide as a thickness changes and none is added,
which keeps results continuous for the surrogates.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.building.layers import Sheet
from sim.year import Floats

# Depth is measured as the sum of √(RC), in √s: a daily wave fades by 1/e over 166, an hourly one over 34.
# Nodes lie close together down to this depth and ever further apart below it.
_FINE_DEPTH_SQRT_S = 60.0
# Even a massless layer takes up some depth, so that no two nodes coincide.
_LEAST_CAPACITY_J_M2K = 1.0


class Chain(NamedTuple):
    """Matrices for one square metre. The first and last nodes are the two faces."""

    conductance_w_m2k: Floats
    capacity_j_m2k: Floats


@lru_cache(maxsize=256)
def chain(sheets: tuple[Sheet, ...], nodes: int, both_faces: bool) -> Chain:
    """Nodes crowd at the first face, or at both, since that is where quick changes arrive."""
    resistance, capacity = np.array([sheet for sheet in sheets if sheet.resistance_m2k_w > 0]).T
    edges = np.concatenate(([0.0], resistance.cumsum()))
    depths = np.concatenate(([0.0], np.sqrt(resistance * (capacity + _LEAST_CAPACITY_J_M2K)).cumsum()))
    places = np.interp(_node_depths(depths[-1], nodes, both_faces), depths, edges)
    lengths = places[1:] - places[:-1]

    # Where each layer begins and ends in each element, from 0 at one node to 1 at the next.
    along = ((edges - places[:-1, None]) / lengths[:, None]).clip(0, 1)
    whole, first_moment, second_moment = (
        lengths * ((power[:, 1:] - power[:, :-1]) @ (capacity / resistance))
        for power in (along, along**2 / 2, along**3 / 3)
    )
    # The mean of the lumped and the consistent capacity matrix: their leading errors cancel.
    shared = (first_moment - second_moment) / 2
    return Chain(
        _tridiagonal(1 / lengths, 1 / lengths, -1 / lengths),
        _tridiagonal(whole - first_moment - shared, first_moment - shared, shared),
    )


def _node_depths(total: float, nodes: int, both_faces: bool) -> Floats:
    steps = np.arange(nodes) / (nodes - 1)
    if not both_faces:
        return _FINE_DEPTH_SQRT_S * np.expm1(steps * np.log1p(total / _FINE_DEPTH_SQRT_S))
    from_face = _FINE_DEPTH_SQRT_S * np.expm1(
        (1 - abs(2 * steps - 1)) * np.log1p(total / 2 / _FINE_DEPTH_SQRT_S)
    )
    return np.where(steps <= 0.5, from_face, total - from_face)


def _tridiagonal(near: Floats, far: Floats, between: Floats) -> Floats:
    """Assembles elements from what each adds to its near node, its far node and the pair."""
    size = len(between) + 1
    flat = np.zeros(size * size)
    flat[: -1 : size + 1] = near
    flat[size + 1 :: size + 1] += far
    flat[1 :: size + 1] = flat[size :: size + 1] = between
    return flat.reshape(size, size)
