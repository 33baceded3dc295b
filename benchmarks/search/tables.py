"""Markdown tables from the runs in a cache."""

from collections.abc import Sequence

import numpy as np

from benchmarks.markdown import markdown
from benchmarks.search.problems import Case
from benchmarks.search.runs import METHODS, Cache, Run
from optimiser.search.indicators import hypervolume_ratio, non_dominated

REFERENCE_SEED = 0
LONG = [name for name, method in METHODS.items() if method.only]
COMPARED = [name for name in METHODS if name not in ("direct", "reference", *LONG)]
SURROGATES = ("network", "auto")


class Scores:
    """One problem's runs, measured against its reference front."""

    def __init__(self, cache: Cache, case: Case, seeds: Sequence[int]) -> None:
        self.cache, self.case, self.seeds = cache, case, seeds
        feasible = cache.ensure(case, "reference", REFERENCE_SEED).feasible()
        self.reference = feasible[non_dominated(feasible)]

    def runs(self, method: str) -> list[Run]:
        return [run for seed in self.seeds if (run := self.cache.read(self.case, method, seed))]

    def of(self, method: str, first: int | None = None) -> list[float]:
        return [hypervolume_ratio(run.feasible(first), self.reference) for run in self.runs(method)]

    def quality(self, method: str) -> str:
        scores = self.of(method)
        if not scores:
            return "not run"
        fewer = f", {len(scores)} of {len(self.seeds)} seeds" if len(scores) < len(self.seeds) else ""
        return f"{np.median(scores):.3f} ({min(scores):.3f}){fewer}"

    def own_cpu_s(self, method: str) -> float:
        return float(np.median([run.own_cpu_s for run in self.runs(method)]))

    def own_time(self, method: str) -> str:
        return f"{self.own_cpu_s(method):.1f}" if self.runs(method) else "not run"

    def break_even(self, method: str) -> list[str]:
        """How many simulations direct search takes to match the method, and what one must cost to lose."""
        most, target = METHODS["direct"].budget(self.case.budget), np.median(self.of(method))
        counts = range(self.case.budget + 20, most + 1, 20)
        matched = next((count for count in counts if np.median(self.of("direct", count)) >= target), None)
        count = matched or most
        extra_s = self.own_cpu_s(method) - self.own_cpu_s("direct") * count / most
        cost_ms = 1e3 * max(extra_s, 0) / (count - self.case.budget)
        if matched:
            return [f"{target:.3f}", f"{count:,}", f"{cost_ms:.1f} ms"]
        return [f"{target:.3f}", f"over {most:,}", f"under {cost_ms:.1f} ms"]


def tables(problems: Sequence[Scores]) -> str:
    head = ["Method", *(f"{one.case.name} ({one.case.budget})" for one in problems)]
    quality = [[METHODS[name].title, *(one.quality(name) for one in problems)] for name in COMPARED]
    times = [[METHODS[name].title, *(one.own_time(name) for one in problems)] for name in COMPARED]
    break_even = [
        [one.case.name, f"`{name}`", *one.break_even(name)]
        for one in problems
        for name in SURROGATES
        if one.runs(name) and one.runs("direct")
    ]
    long = [
        [one.case.name, METHODS[name].title, one.quality(name), one.own_time(name)]
        for one in problems
        for name in LONG
        if one.runs(name)
    ]
    columns = ["Problem", "Surrogate", "Score", "Direct simulations to match it", "Surrogates pay from"]
    return "\n\n".join(
        [
            "Score: median (worst)",
            markdown(head, quality),
            "The method's own CPU seconds: median",
            markdown(head, times),
            "Against direct search",
            markdown(columns, break_even),
            "A budget of 1,000",
            markdown(["Problem", "Surrogate", "Score", "Own CPU seconds"], long),
        ]
    )
