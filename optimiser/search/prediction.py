"""Surrogates of one problem: fitted to its history, and carried through `derive` to its goals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from optimiser.search.history import History
from optimiser.search.problem import Columns, Outputs, Problem
from optimiser.search.space import Design, Floats, Names, Space
from optimiser.search.spec import Search
from surrogates.accuracy import Accuracy
from surrogates.fitting import Fitted, fit_output
from surrogates.model import Surrogates
from surrogates.variables import Choice, Number, Variable, features

# An error of this share of a design's distance from a limit changes no verdict, and calls for no refit.
TOLERATED_SHARE_OF_CLEARANCE = 0.25


def variables_of(space: Space) -> tuple[Variable, ...]:
    return tuple(
        Choice(name, axis.names) if isinstance(axis, Names) else Number(name, axis.low, axis.high)
        for name, axis in space.axes.items()
    )


def derived(problem: Problem, variables: Columns, learnt: Columns) -> dict[str, Floats]:
    """Every needed output, from the learnt ones."""
    count = len(next(iter(variables.values())))
    with np.errstate(all="ignore"):
        outputs = {**learnt, **problem.derive(variables, learnt)}
    return {name: np.broadcast_to(np.asarray(outputs[name], float), count) for name in problem.needed}


def as_rows(columns: Mapping[str, Floats]) -> list[Outputs]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def predict(problem: Problem, surrogates: Surrogates, designs: Sequence[Design]) -> list[Outputs]:
    """The learnt outputs, objectives and constrained outputs of each design."""
    columns = problem.space.columns_of(designs)
    return as_rows(derived(problem, columns, surrogates.predict(columns)))


@dataclass(frozen=True)
class Predictor:
    """`failure` predicts 1 where simulations fail and 0 where they work. It is None until one has failed."""

    problem: Problem
    fits: Mapping[str, Fitted]
    failure: Fitted | None

    @classmethod
    def fit(
        cls,
        history: History,
        settings: Search,
        earlier: "Predictor | None" = None,
        rows: np.ndarray | None = None,
        *,
        sparing: bool = False,
    ) -> "Predictor":
        """`rows` picks among the trials that succeeded; by default all are learnt from.

        `sparing` keeps those of the `earlier` fits that still do their job.
        """
        problem, space = history.problem, history.problem.space
        everywhere = features(
            variables_of(space), space.columns_of([trial.design for trial in history.trials])
        )
        picked = slice(None) if rows is None else rows
        kept = earlier._still_good(history, everywhere[history.succeeded]) if earlier and sparing else {}
        fits = {
            name: kept.get(name)
            or fit_output(
                name,
                everywhere[history.succeeded][picked],
                history.outputs[name][picked],
                settings.surrogate,
                settings.seed,
                earlier.fits.get(name) if earlier else None,
            )
            for name in problem.learnt
        }
        if history.succeeded.all():
            return cls(problem, fits, None)
        failed, before = 1.0 - history.succeeded, earlier.failure if earlier else None
        return cls(
            problem, fits, fit_output("", everywhere, failed, "gaussian-process", settings.seed, before)
        )

    def surrogates(self) -> Surrogates:
        return Surrogates(
            variables_of(self.problem.space), {name: fit.model for name, fit in self.fits.items()}
        )

    def cross_validated(self) -> dict[str, Accuracy]:
        return {name: fit.cross_validated for name, fit in self.fits.items()}

    def outputs(self, columns: Columns, shifts: Mapping[str, float] | None = None) -> dict[str, Floats]:
        """`shifts` moves each learnt output by that many standard deviations."""
        rows = self._features(columns)
        learnt = {
            name: fit.model.shifted(rows, shifts[name])
            if shifts and shifts[name]
            else fit.model.predict(rows)
            for name, fit in self.fits.items()
        }
        return derived(self.problem, columns, learnt)

    def draws(self, columns: Columns, count: int, seed: Sequence[int]) -> dict[str, Floats]:
        """Plausible outputs: all the designs in the first draw, then all in the second, and so on."""
        rows = self._features(columns)
        learnt = {
            name: fit.model.draws(rows, count, np.random.default_rng([*seed, *name.encode()])).ravel()
            for name, fit in self.fits.items()
        }
        return derived(
            self.problem, {name: np.tile(column, count) for name, column in columns.items()}, learnt
        )

    def failure_risk(self, columns: Columns) -> Floats:
        rows = self._features(columns)
        if not self.failure:
            return np.zeros(len(rows))
        risk = self.failure.model.predict(rows).clip(0, 1)
        if not self._failures_cluster:
            # A few neighbours may have failed by chance, and must not close a part of the front.
            return (risk + self.failure.values.mean()) / 2
        # A sharp edge gives the surrogate so short a reach that it forgets failures a little way off.
        nearness = _nearness(rows, self.failure.features)
        return np.maximum(risk, nearness @ self.failure.values / nearness.sum(axis=1))

    @cached_property
    def _failures_cluster(self) -> bool:
        """Whether a design's neighbours tell more about its failing than the overall share does."""
        assert self.failure
        rows, failed = self.failure.features, self.failure.values
        nearness = _nearness(rows, rows)
        np.fill_diagonal(nearness, 0)
        return bool(np.mean((nearness @ failed / nearness.sum(axis=1) - failed) ** 2) < failed.var())

    def _still_good(self, history: History, features: Floats) -> dict[str, Fitted]:
        """Fits of outputs that only have to stay within limits, and that judged every new design safely."""
        problem = history.problem
        columns = problem.space.columns(history.units[history.succeeded])
        simulated = {name: history.outputs[name] for name in problem.learnt}
        plain, kept = derived(problem, columns, simulated), {}
        for name in (set(self.fits) & set(simulated) & set(problem.constraints)) - set(problem.objectives):
            fit, limits = self.fits[name], problem.constraints[name]
            predicted = fit.model.predict(features)
            swapped = derived(problem, columns, simulated | {name: predicted})
            feeds_others = any((swapped[other] != plain[other]).any() for other in plain if other != name)
            bounds = np.array([[limit] for limit in (limits.min, limits.max) if limit is not None])
            clearance = np.abs(simulated[name] - bounds).min(axis=0, initial=np.inf)
            is_close = np.abs(predicted - simulated[name]) <= TOLERATED_SHARE_OF_CLEARANCE * clearance
            if not feeds_others and is_close[len(fit.values) :].all():
                kept[name] = fit
        return kept

    def _features(self, columns: Columns) -> Floats:
        return features(variables_of(self.problem.space), columns)


def _nearness(these: Floats, those: Floats) -> Floats:
    return (cdist(these, those, "sqeuclidean") + 1e-12) ** -2
