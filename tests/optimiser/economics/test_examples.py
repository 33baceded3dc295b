"""The examples with PV, tariffs and peak boilers: against their sources, and as a user runs them."""

import numpy as np
import pandas as pd
import pytest

import optimiser
from benchmarks import CONFIGS
from benchmarks.validation import office, pv_house


def missed(rows):
    assert any(row.met is not None for row in rows)
    return [row for row in rows if row.met is False]


@pytest.mark.parametrize(
    "rows", [pv_house.yield_rows, pv_house.storage_rows, pv_house.netting_rows, office.capital_rows]
)
def test_the_studies_targets_are_met(rows):
    assert missed(rows()) == []


def test_the_yield_agrees_with_pvwatts(optional_module):
    optional_module("PySAM.Pvwattsv8")
    assert missed(pv_house.pvwatts_rows()) == []


def front(name, folder, overrides):
    return optimiser.run(optimiser.load(CONFIGS / f"{name}.toml", overrides), folder, workers=1).pareto


def test_every_office_plant_is_feasible_and_biomass_emits_least(tmp_path):
    two_sizes = {"variables": {"heat_pump.capacity_kw": {"values": [32, 60]}}, "search.budget": 2}
    plants = front("office", tmp_path, two_sizes).groupby(
        ["boiler.fuel", "heat_pump.source", "emitters.kind"]
    )
    assert len(plants) == 18
    co2_kg = plants["co2_kg"].min()
    assert co2_kg["biomass"].max() < min(co2_kg["gas"].min(), co2_kg["electric"].min())
    assert plants["unmet_cooling_kwh"].max().max() < 60  # 1 % of the cooling


@pytest.mark.parametrize("name", ["pv-house", "collector-pv-battery"])
def test_money_buys_less_electricity_along_the_front(name, tmp_path):
    designs = front(name, tmp_path, {"search.method": "direct", "search.budget": 30}).sort_values("lcc")
    assert designs["bought_electricity_kwh"].is_monotonic_decreasing
    assert designs["battery.capacity_kwh"].iloc[-1] > designs["battery.capacity_kwh"].iloc[0]


def entso_e_export(path, hours_utc, eur_mwh):
    """Intervals in Central European time, so with a missing hour in March and a repeated one in October."""
    starts = hours_utc.tz_convert("Europe/Berlin").tz_localize(None)
    lines = ['"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|FI"']
    lines += [
        f'"{start:%d.%m.%Y %H:%M} - {start + pd.Timedelta(hours=1):%d.%m.%Y %H:%M}","{price}","EUR",""'
        for start, price in zip(starts, eur_mwh, strict=True)
    ]
    path.write_text("\r\n".join(lines), encoding="utf-8-sig")


def finnish_spreadsheet(path, hours_utc, eur_mwh):
    """Quarter hours in local time, in cents with decimal commas."""
    lines = ["Aika;Hinta (c/kWh)"]
    for start, price in zip(hours_utc.tz_convert("Europe/Helsinki"), eur_mwh, strict=True):
        hour, cents = f"{start.day}.{start.month}.{start.year} {start.hour}", f"{price / 10:.3f}"
        lines += [f"{hour}:{minute:02};{cents.replace('.', ',')}" for minute in (0, 15, 30, 45)]
    path.write_text("\r\n".join(lines), encoding="cp1252")


FREE_ELECTRICITY = {"economics.electricity_price_per_kwh": 0, "economics.selling_price_per_kwh": 0}
SPOT_CONFIG = """
[pv]
capacity_kwp = 5
ageing_per_year = 0
[household]
electricity_kwh = 4000
[tariff]
spot_prices = "prices.csv"
spot_tax = 0.255
added_price_per_kwh = 0.06
[economics]
period_years = 1
"""


def spot_house(folder, write):
    """The config, and the market price in each hour of Helsinki's standard time."""
    hours_utc = pd.date_range("2022-12-30", "2024-01-02", freq="h", tz="UTC")
    eur_mwh = pd.Series(np.random.default_rng(2).normal(60, 50, len(hours_utc)).round(2), hours_utc)
    write(folder / "prices.csv", hours_utc, eur_mwh)
    (folder / "house.toml").write_text(SPOT_CONFIG, encoding="utf-8")
    return folder / "house.toml", eur_mwh["2022-12-31 22:00":"2023-12-31 21:00"].to_numpy() / 1000


@pytest.mark.parametrize("write", [entso_e_export, finnish_spreadsheet])
def test_the_bill_is_each_hours_flow_at_that_hours_market_price(tmp_path, write):
    config, eur_kwh = spot_house(tmp_path, write)

    result = optimiser.simulate(optimiser.load(config))

    paid = result.hourly["from_grid_kw"] @ (1.255 * eur_kwh + 0.06)
    earned = result.hourly["to_grid_kw"] @ eur_kwh
    assert (result.outputs["hourly_purchases"], result.outputs["hourly_sales"]) == pytest.approx(
        (paid, earned)
    )
    free = optimiser.simulate(optimiser.load(config, {"tariff.kind": "flat"} | FREE_ELECTRICITY))
    assert result.outputs["lcc"] - free.outputs["lcc"] == pytest.approx((paid - earned) * 1.01 * 1.02 / 1.03)


def test_prices_in_another_currency_are_warned_of_or_converted(tmp_path):
    config, _ = spot_house(tmp_path, entso_e_export)
    crowns = {"economics.currency": "SEK"}
    in_euros, unconverted, converted = (
        optimiser.simulate(optimiser.load(config, overrides))
        for overrides in ({}, crowns, crowns | {"tariff.spot_exchange_rate": 11})
    )
    warned = [
        any("spot_exchange_rate" in text for text in each.warnings)
        for each in (in_euros, unconverted, converted)
    ]
    assert warned == [False, True, False]
    assert converted.outputs["hourly_sales"] == pytest.approx(11 * in_euros.outputs["hourly_sales"])
