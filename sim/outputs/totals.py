"""From a year's flows to its figures, from the years' to the life's, and from each weather's to all."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sim.core.year import Floats
from sim.plant.flows import FLOWS, published
from sim.plant.lifetime import Life

RATIO_OUTPUTS = {
    "solar_fraction": "Solar heat, over itself plus heat from heat pumps, heaters and boilers",
    "spf": "Heating and cooling delivered, less the share made from fuel, over plant electricity",
    "heat_pump_spf": "The heat pumps' heat over their electricity, with source pump and standby",
    "energy_coverage": "Heat from heat pumps, over itself plus heat from heaters and boilers",
}

# A figure of the life is its years' mean, except for these, which take the worst year.
_HIGHEST = {flow.highest[0] for flow in FLOWS.values() if flow.highest} | {
    "peak_bought_kw",
    "energy_balance_error",
    "electricity_balance_error",
}
_LOWEST = {flow.lowest[0] for flow in FLOWS.values() if flow.lowest} | {"peak_coverage"}
# Limits take the worst weather too. A zone's outputs are known by their endings.
_HIGHEST_IN_ANY_WEATHER = (
    *_HIGHEST,
    *("unmet_heat_kwh", "unmet_hot_water_kwh", "unmet_cooling_kwh", "unmet_cooling_share", "backup_share"),
    *("compressor_starts", "max_floor_c", "_max_c", "_hours_below_limit"),
)
_LOWEST_IN_ANY_WEATHER = (*_LOWEST, "power_coverage", "_min_c")
_OF_HEAT_PUMPS = [name for name, flow in FLOWS.items() if flow.electricity == "heat_pumps"]

# Where each figure lies among a year's flows, and its scale. A total goes by its flow's name too.
_IN_LEDGER = {
    output[0]: (row * len(FLOWS) + number, published(name, 1.0))
    for number, (name, flow) in enumerate(FLOWS.items())
    for row, output in ((0, (name,)), (0, flow.total), (1, flow.highest), (2, flow.lowest))
    if output
}
_PLACES, _SCALES = map(np.array, zip(*_IN_LEDGER.values(), strict=True))


class ByYear:
    """Figures in every year of the life, as one table of [figure, year]."""

    def __init__(self, names: tuple[str, ...], table: Floats) -> None:
        self.names, self._table, self._row_of = names, table, _rows_of(names)

    def __getitem__(self, name: str) -> Floats:
        return self._table[self._row_of[name]]

    def __or__(self, more: Mapping[str, Floats]) -> "ByYear":
        return ByYear((*self.names, *more), np.concatenate((self._table, list(more.values()))))

    def over_life(self) -> dict[str, float]:
        table, (lowest, highest) = self._table, _extreme_rows(self.names)
        figures = table.sum(axis=1) / table.shape[1]
        figures[lowest], figures[highest] = table[lowest].min(axis=1), table[highest].max(axis=1)
        return dict(zip(self.names, figures.tolist(), strict=True))


@lru_cache(maxsize=32)
def _rows_of(names: tuple[str, ...]) -> dict[str, int]:
    return {name: row for row, name in enumerate(names)}


@lru_cache(maxsize=32)
def _extreme_rows(names: tuple[str, ...]) -> list[NDArray[np.intp]]:
    return [np.flatnonzero([name in chosen for name in names]) for chosen in (_LOWEST, _HIGHEST)]


def figures_by_year(life: Life) -> ByYear:
    """The plant's own."""
    rows = [np.concatenate((year.flows[_PLACES] * _SCALES, [*year.figures.values()])) for year in life.years]
    by_figure = np.ascontiguousarray((life.weights @ np.array(rows)).T)
    return ByYear((*_IN_LEDGER, *life.years[0].figures), by_figure)


def mean_weather(by_weather: Sequence[Mapping[str, float]]) -> dict[str, float]:
    if len(by_weather) == 1:
        return dict(by_weather[0])
    return {name: sum(one[name] for one in by_weather) / len(by_weather) for name in by_weather[0]}


def worst_weather(by_weather: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """The figures that are limits."""
    if len(by_weather) == 1:
        return {}
    return {
        name: worst(one[name] for one in by_weather)
        for worst, endings in ((max, _HIGHEST_IN_ANY_WEATHER), (min, _LOWEST_IN_ANY_WEATHER))
        for name in by_weather[0]
        if name.endswith(endings)
    }


def each_year_over_weather(name: str, by_weather: Sequence[Floats]) -> list[float]:
    """A figure's value in each year of the life."""
    if len(by_weather) == 1:
        return by_weather[0].tolist()
    table = np.array(by_weather)
    return (table.max(0) if name in _HIGHEST else table.min(0) if name in _LOWEST else table.mean(0)).tolist()


def ratios(means: Mapping[str, float]) -> dict[str, float]:
    """Ratios of mean energies; 0 where there is nothing to divide by."""
    auxiliary_kwh = means["heat_pump_heat_kwh"] + means["backup_heat_kwh"] + means["boiler_heat_kwh"]
    made_kwh = means["solar_heat_kwh"] + auxiliary_kwh
    from_fuel = means["boiler_heat_kwh"] / made_kwh if means["fuel_kwh"] > 0 else 0.0
    delivered_kwh = (means["space_heating_kwh"] + means["hot_water_kwh"]) * (1 - from_fuel) + means[
        "cooling_kwh"
    ]
    heat_pumps_kwh = sum(means[name] for name in _OF_HEAT_PUMPS)
    pairs = {
        "solar_fraction": (means["solar_heat_kwh"], made_kwh),
        "spf": (delivered_kwh, means["plant_electricity_kwh"]),
        "heat_pump_spf": (means["heat_pump_heat_kwh"], heat_pumps_kwh),
        "energy_coverage": (means["heat_pump_heat_kwh"], auxiliary_kwh),
    }
    return {name: part / whole if whole > 0 else 0.0 for name, (part, whole) in pairs.items()}
