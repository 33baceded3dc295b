"""Names and numbers as a reader wants them: `collector.area_m2` is "Collector area (m²)"."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

# The longest ending that fits wins, so `_kwh_m2` is tried before `_m2`.
_UNITS = {
    "_kwh_m2": "kWh/m²",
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
}
_WORDS = {"pv": "PV", "co2": "CO₂", "cop": "COP", "spf": "SPF", "backup": "back-up"}
_OPENINGS = {"min": "lowest", "max": "highest"}
_TEXTS = {
    "lcc": "Life-cycle cost",
    "spf": "Seasonal performance factor",
    "co2_kg": "CO₂ emissions",
    "min_brine_c": "Coldest brine",
    "economics.nominal_interest": "Interest rate",
    "building.preset": "Building",
}
_MONEY = {
    "lcc": "{}",
    "investment": "{}",
    "equivalent_annual_cost": "{} a year",
    "annual_surplus": "{} a year",
}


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
        return self.unit if self.unit in ("", "°") else f"\N{NO-BREAK SPACE}{self.unit}"

    def quantity(self, value: Any) -> str:
        """The value with its unit."""
        return format_value(value) + self.suffix


def label(name: str, currency: str = "") -> Label:
    """Reads the unit off the end of a name. A name that is not in our style is left as the user wrote it."""
    if not re.fullmatch(r"[a-z][a-z0-9_.]{2,}", name):
        return Label(name)
    ending = max((ending for ending in _UNITS if name.endswith(ending)), key=len, default="")
    unit = _UNITS.get(ending, "")
    if name in _MONEY and currency:
        unit = _MONEY[name].format(currency)
    elif unit.startswith("per ") and currency and re.search("cost|price|fee", name):
        unit = f"{currency}/{unit.removeprefix('per ')}"
    return Label(_TEXTS.get(name) or _in_words(name.removesuffix(ending)), unit)


def _in_words(name: str) -> str:
    words = [_WORDS.get(word, word) for word in re.split(r"[._]+", name)]
    if len(words) > 1:
        words[0] = _OPENINGS.get(words[0], words[0])
    text = " ".join(words).strip()
    return text[:1].upper() + text[1:]


def format_value(value: Any) -> str:
    """Three significant figures, or every whole digit; names as they are; a dash for a missing value."""
    if value is None:
        return "–"
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    if not math.isfinite(number):
        return "–"
    text = f"{number:,.0f}" if 100 <= abs(number) < 1e12 else f"{number + 0.0:.3g}"
    return text.replace("-", "−", 1) if number < 0 else text


def describe(values: Mapping[str, Any]) -> str:
    """A scenario or a line of a sweep in a few words: "medium, interest rate 0.03"."""
    return ", ".join(_describe(key, value) for key, value in values.items())


def _describe(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    name = label(key)
    # Not rounded, or two scenarios could share a name.
    exact = f"{value:.10g}" if isinstance(value, float) else str(value)
    return f"{name.in_sentence} {exact}{name.suffix}"


def pick_title(title: str) -> str:
    """A pick's name as a heading: "lowest co2_kg" is "Lowest CO₂ emissions"."""
    which, _, output = title.partition(" ")
    return f"{which.capitalize()} {label(output).in_sentence}".strip()


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """Words as in a sentence: "a, b and c"."""
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)
