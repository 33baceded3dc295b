"""A plant's life from a few simulated years.

The first two years are simulated, since the ground cools fastest then. From there the ground's state is
carried forward in closed form under the last simulated year's loads, until it has drifted enough to change
those loads or the life ends. That year is simulated next, and the years between are interpolated.
"""

from collections.abc import Callable, Iterator

import numpy as np

from sim.control import Plan
from sim.flows import Layout, PlantYear
from sim.ground import later_starts
from sim.year import Floats

_LONGEST_JUMP_K = 1.0


def simulated_years(
    layout: Layout, plan_for: Callable[[int], Plan], years: int, every_year: bool
) -> Iterator[tuple[int, PlantYear]]:
    """The years that stand for the life, counted from 0. The first is always among them."""
    layout.warm_up(plan_for(0))
    ground, year = layout.ground, 0
    while True:
        start_k = ground.drop_k.copy()
        yield year, layout.run_year(plan_for(year))
        left = years - 1 - year
        if left == 0 or not (
            every_year or ground.drop_k.any() or _differ(plan_for(year), plan_for(years - 1))
        ):
            return
        skipped = 0
        if not every_year and (year > 0 or not ground.drop_k.any()):
            starts_k = later_starts(ground, start_k, left)
            drift_k = np.abs(starts_k.sum(axis=1) - start_k.sum())
            skipped = max(0, int(np.searchsorted(drift_k, _LONGEST_JUMP_K)) - 1)
            ground.drop_k[:] = starts_k[skipped]
        year += 1 + skipped


def _differ(first: Plan, second: Plan) -> bool:
    return any(
        one is not other and not np.array_equal(one, other) for one, other in zip(first, second, strict=True)
    )


def interpolation_weights(simulated: list[int], years: int, ground_ages: bool) -> Floats:
    """[year, simulated year]. The ground cools with the logarithm of time; PV ages with time itself."""
    age = np.log(np.arange(years) + 0.5) if ground_ages else np.arange(years)
    return np.column_stack([np.interp(age, age[simulated], one) for one in np.eye(len(simulated))])
