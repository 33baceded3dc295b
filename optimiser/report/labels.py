"""Names and units as a reader wants them: `collector.area_m2` is "Collector area (m²)"."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from optimiser.report.number_format import ABSENT, NO_BREAK, decimals, format_value, percent

# The longest ending that fits wins, so `_kwh_m2` is tried before `_m2`.
_UNITS = {
    "_kwh_m2": "kWh/m²",
    "_kwh_kwp": "kWh/kWp",
    "_kg_kwh": "kg/kWh",
    "_l_s_m2": "l/(s m²)",
    "_m3_h": "m³/h",
    "_m_s": "m/s",
    "_mm": "mm",
    "_per_kwp": "per kWp",
    "_w_m2": "W/m²",
    "_w_m2k": "W/(m²K)",
    "_w_m2_k": "W/(m²K)",
    "_w_mk": "W/(mK)",
    "_w_m_k": "W/(mK)",
    "_w_k": "W/K",
    "_m3_s": "m³/s",
    "_m3_m2": "m³/m²",
    "_kg_s": "kg/s",
    "_per_kwh": "per kWh",
    "_per_kw": "per kW",
    "_per_m2": "per m²",
    "_per_m3": "per m³",
    "_per_m": "per m",
    "_kwh": "kWh",
    "_mwh": "MWh",
    "_kwp": "kWp",
    "_kw": "kW",
    "_w": "W",
    "_m2": "m²",
    "_m3": "m³",
    "_m": "m",
    "_c": "°C",
    "_k": "K",
    "_deg": "°",
    "_kg": "kg",
    "_h": "h",
    "_years": "years",
    "_per_year": "a year",
}
_WORDS = {"pv": "PV", "co2": "CO₂", "cop": "COP", "spf": "SPF", "lpg": "LPG", "backup": "back-up"}
_OPENINGS = {"min": "minimum", "max": "maximum"}
_TEXTS = {
    "lcc": "Life-cycle cost",
    "spf": "Seasonal performance factor",
    "co2_kg": "CO₂ emissions",
    "min_brine_c": "Coldest brine",
    "economics.nominal_interest": "Interest rate",
    "economics.energy_escalation": "Energy price rise",
    "economics.tariff_factor": "Level of the electricity tariff",
    "economics.selling_price_per_kwh": "Price of sold electricity",
    "lcc_p10": "Life-cycle cost, low",
    "lcc_p90": "Life-cycle cost, high",
    "existing_lcc": "Life-cycle cost of the existing system",
    "annual_saving": "Saving on the existing system",
    "payback_years": "Simple payback",
    "heat_pump_spf": "Seasonal performance of the heat pump",
    "bivalence_c": "Bivalence point",
    "borehole.count": "Number of boreholes",
    "building.preset": "Building",
    "building.added_wall_insulation_m": "Added wall insulation",
    "control.surplus_pv": "Use of surplus PV",
    "control.forecast": "Forecast control",
    "plant.layout": "Layout",
    "emitters.kind": "Emitters",
    "space_heater": "Back-up heater for space heating",
    "hot_water_heater": "Back-up heater for hot water",
    "max_floor_c": "Warmest floor surface",
    "max_brine_c": "Warmest brine",
}
RATES = tuple(
    f"economics.{name}" for name in ("nominal_interest", "inflation", "energy_escalation", "loan_interest")
)
_COST_ASPECTS = {"fixed": "Fixed price", "life_years": "Life", "maintenance_share": "Maintenance"}
_MONEY = {
    "lcc": "{}",
    "lcc_p10": "{}",
    "lcc_p90": "{}",
    "existing_lcc": "{}",
    "investment": "{}",
    "economics.grant": "{}",
    "annual_saving": "{} a year",
    "equivalent_annual_cost": "{} a year",
    "pv_annual_surplus": "{} a year",
    "pv_levelised_cost": "{}/kWh",
    "hourly_purchases": "{} a year",
    "hourly_sales": "{} a year",
    "peak_fees": "{} a year",
    "bill_without_pv": "{} a year",
}
# Of our simulator's outputs, those that studies take as objectives: the reader must see that they recur.
_YEARLY = (
    "heat_pump_electricity_kwh",
    "plant_electricity_kwh",
    "bought_electricity_kwh",
    "auxiliary_heat_kwh",
    "solar_heat_kwh",
    "fuel_kwh",
    "co2_kg",
    "co2_saving_kg",
)


@dataclass(frozen=True)
class Label:
    text: str
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.unit})" if self.unit else self.text

    @property
    def in_sentence(self) -> str:
        """The text without its capital, unless it opens with an abbreviation."""
        return self.text if self.text[1:2].isupper() else self.text[:1].lower() + self.text[1:]

    @property
    def suffix(self) -> str:
        """The unit as it follows a number."""
        return self.unit if self.unit in ("", "°") else NO_BREAK + self.unit

    def number(self, value: Any) -> str:
        """A temperature is known to a tenth of a degree at best, however near it lies to zero."""
        return decimals(value, 1) if self.unit == "°C" and isinstance(value, float) else format_value(value)

    def quantity(self, value: Any) -> str:
        """The value with its unit."""
        number = self.number(value)
        return number if number == ABSENT else number + self.suffix

    @property
    def difference_unit(self) -> str:
        return "K" if self.unit == "°C" else self.unit

    def difference(self, value: Any) -> str:
        """A difference between two values, with its unit."""
        return Label(self.text, self.difference_unit).quantity(value)


CELSIUS = Label("", "°C")


@lru_cache(maxsize=4096)
def label(name: str, currency: str = "") -> Label:
    """Reads the unit off the end of a name. A name that is not in our style is left as the user wrote it."""
    if not re.fullmatch(r"[a-z][a-z0-9_.]{2,}", name) and name not in _WORDS:
        return Label(name)
    ending = max(
        (ending for ending in _UNITS if name.replace(".", "_").endswith(ending)), key=len, default=""
    )
    unit = _UNITS.get(ending, "")
    if name in _MONEY and currency:
        unit = _MONEY[name].format(currency)
    elif name in _YEARLY:
        unit += " a year"
    elif unit.startswith("per ") and currency and re.search("cost|price|fee", name):
        unit = f"{currency}/{unit.removeprefix('per ')}"
    elif currency and name.endswith(("charge_per_year", ".fixed")):
        unit = f"{currency} {unit}".strip()
    if cost := re.fullmatch(r"costs\.([\w.]+)\.(\w+)", name):
        part = Label(_in_words(" ".join(reversed(cost[1].split("."))))).in_sentence
        aspect = _COST_ASPECTS.get(cost[2]) or ("Price" if cost[2].startswith("per_") else _in_words(cost[2]))
        return Label(f"{aspect} of the {part}{' system' * (part == 'existing')}", unit)
    if extreme := re.fullmatch(r"(\w+)_(min|max)_c", name):
        return Label(_in_words(f"{extreme[2]}_{extreme[1]}_temperature"), unit)
    return Label(
        _TEXTS.get(name) or _in_words(name[: len(name) - len(ending)].removeprefix("economics.")), unit
    )


def _in_words(name: str) -> str:
    words = [_WORDS.get(word, word) for word in re.split(r"[._]+", name)]
    if len(words) > 1:
        words[0] = _OPENINGS.get(words[0], words[0])
    return capitalised(re.sub("hot water(?= (tank|heat pump))", "hot-water", " ".join(words).strip()))


def describe(values: Mapping[str, Any]) -> str:
    """A scenario or a line of a sweep in a few words: "medium, interest rate 0.03"."""
    return ", ".join(_describe(key, value) for key, value in values.items())


def _describe(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    name = label(key)
    if key == "site.weather_years" and isinstance(value, int):
        return counted(value, "weather year")
    if key in RATES:
        return f"{name.in_sentence} {percent(value)}"
    # Not rounded, or two scenarios could share a name.
    exact = f"{value:.10g}" if isinstance(value, float) else format_value(value)
    return f"{name.in_sentence} {exact}{name.suffix}"


def pick_title(title: str) -> str:
    """A pick's name as a heading: "lowest co2_kg" is "Lowest CO₂ emissions"."""
    which, _, output = title.partition(" ")
    return f"{which.capitalize()} {label(output).in_sentence}".strip()


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """Words as in a sentence: "a, b and c"."""
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves "PV" and "CO₂" as they are."""
    return text[:1].upper() + text[1:]
