"""What a user must be told about a search, in words."""

from collections.abc import Mapping

import numpy as np

from optimiser.search import plan
from optimiser.search.goals import excess, excesses
from optimiser.search.history import History
from optimiser.search.problem import Problem
from optimiser.search.space import Design
from optimiser.search.spec import Constraint
from surrogates.accuracy import Accuracy

# A fit is poor if it explains less than this share of the variance...
POOR_R2 = 0.9
# ...or, for an output that only has to stay within limits, if it also misjudges this share of the designs.
POOR_MISJUDGED = 0.2


def no_front(history: History) -> str:
    """Why no design is feasible: the constraints that the nearest one breaks, and that design."""
    if not history.succeeded.any():
        return f"All {len(history)} simulations failed."
    problem = history.problem
    nearest = int(history.goals().scores(history.outputs)[1].argmin())
    design = history.trials[np.flatnonzero(history.succeeded)[nearest]].design
    broken = [
        _breach(name, float(history.outputs[name][nearest]), problem.constraints[name])
        for name, amounts in excesses(problem, history.outputs).items()
        if amounts[nearest] > 0
    ]
    return (
        f"None of the {len(history)} simulated designs meets the constraints. The nearest is "
        f"{_describe(design)}, where {' and '.join(broken)}. Relax [constraints], or widen [variables]."
    )


def _breach(name: str, value: float, limits: Constraint) -> str:
    if limits.min is not None and value < limits.min:
        return f"{name} is {value:.6g} but must be at least {limits.min:g}"
    return f"{name} is {value:.6g} but must be at most {limits.max:g}"


def _describe(design: Design) -> str:
    return ", ".join(f"{name} = {value}" for name, value in design.items())


def too_few_to_fit(history: History) -> list[str]:
    worked, fewest = int(history.succeeded.sum()), plan.fewest_to_fit(history.problem.space)
    if not 0 < worked < fewest:
        return []
    return [
        f"Only {worked} of {len(history)} simulations worked, and a fit needs {fewest}, so the front comes "
        "from a sample, not a search. Mend the cause of the failures, or narrow [variables]."
    ]


def one_point_front(problem: Problem, front_size: int, feasible: int) -> list[str]:
    if front_size != 1 or len(problem.objectives) == 1:
        return []
    if feasible == 1:
        return ["The front is one point, since only one design met the constraints."]
    return [
        f"The front is one point: one design is best in {' and '.join(problem.objectives)} at once, so these "
        "objectives do not conflict within the variables' ranges and the constraints."
    ]


def poor_fits(problem: Problem, accuracy: Mapping[str, Accuracy], consequence: str) -> list[str]:
    return [
        f"The surrogate of {name} fits poorly: R² is {measured.r2:.2f} on designs it was not trained on. "
        + consequence
        for name, measured in accuracy.items()
        if measured.r2 < POOR_R2 and _matters(problem, name, measured)
    ]


def _matters(problem: Problem, name: str, measured: Accuracy) -> bool:
    if name in problem.objectives or name not in problem.constraints:
        return True
    limits = problem.constraints[name]
    verdicts = [excess(values, limits) > 0 for values in (measured.simulated, measured.predicted)]
    return bool(np.mean(verdicts[0] != verdicts[1]) > POOR_MISJUDGED)
