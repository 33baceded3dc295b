"""Runs SSA-NSGA-II in pysamoo's own environment. Designs go out, and results come in, as lines of JSON."""

import json
import sys
import time
import warnings
from contextlib import redirect_stdout

import numpy as np


def main(variables: int, objectives: int, constraints: int, budget: int, seed: int) -> None:
    pipe = sys.stdout
    with redirect_stdout(sys.stderr):
        from pymoo.core.problem import Problem
        from pymoo.optimize import minimize
        from pysamoo.algorithms.ssansga2 import SSANSGA2

        class Remote(Problem):
            def _evaluate(self, units: np.ndarray, out: dict, *args: object, **kwargs: object) -> None:
                print(json.dumps({"units": units.tolist()}), file=pipe, flush=True)
                out["F"], out["G"] = map(np.array, json.loads(sys.stdin.readline()))

        warnings.simplefilter("ignore")
        start = time.process_time()
        problem = Remote(n_var=variables, n_obj=objectives, n_ieq_constr=constraints, xl=0.0, xu=1.0)
        # The default sample would take most of these budgets.
        minimize(problem, SSANSGA2(n_initial_doe=max(20, 3 * variables)), ("n_eval", budget), seed=seed)
    print(json.dumps({"cpu_s": time.process_time() - start}), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
