"""One year at Helsinki-Vantaa, written in each weather format with that format's own conventions."""

import json
from datetime import datetime, timedelta
from functools import cache
from types import SimpleNamespace

import numpy as np

from sim.weather.load import load_weather
from sim.weather.site import Site
from sim.weather.sun import sun_path
from tests.sim.files.forms import stamps, table_text

PLACE = {"latitude_deg": 60.33, "longitude_deg": 24.96, "utc_offset_h": 2}
# A typical year takes its months from different years, leap ones among them.
YEARS = (2009, 2012, 2017, 2014, 2011, 2010, 2019, 2013, 2011, 2017, 2021, 2008)


@cache
def year():
    weather = load_weather(Site())
    beam = weather.beam_normal_w_m2
    return SimpleNamespace(
        outdoor=weather.outdoor_c.round(1),
        total=weather.global_horizontal_w_m2.round(),
        beam=beam.round(),
        diffuse=weather.diffuse_horizontal_w_m2.round(),
        level=(beam * sun_path(weather.place).cos_zenith).round(),
    )


def hours(shift=0):
    """Each hour's start in a typical year, with the values of `shift` hours later."""
    values = [np.roll(column, -shift).tolist() for column in vars(year()).values()]
    for hour, row in enumerate(zip(*values, strict=True)):
        time = datetime(2018, 1, 1) + timedelta(hours=hour)
        yield time.replace(year=YEARS[time.month - 1]), *row


EPW_HEADER = """LOCATION,Hyvinkää,-,FIN,test,029740,60.33,24.96,2.0,50.0
DESIGN CONDITIONS,0
TYPICAL/EXTREME PERIODS,0
GROUND TEMPERATURES,0
HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0
COMMENTS 1,"Written by a test; of no real year"
COMMENTS 2,
DATA PERIODS,1,1,Data,Sunday,1/ 1,12/31
"""


@cache
def epw(shift=0):
    return EPW_HEADER + "".join(
        f"{t.year},{t.month},{t.day},{t.hour + 1},60,?9?9,{c},99.9,80,999999,9999,9999,300,{g:g},{b:g},{d:g},"
        "999999,999999,999999,9999,999,5.0,99,99,9999,99999,9,999999999,999,0.999,999,99,999,999,99\n"
        for t, c, g, b, d, _ in hours(shift)
    )


def pvgis_epw():
    return epw(2).replace("COMMENTS 2,", "COMMENTS 2,Irradiance Time Offset (h):-0.5")


def fmi():
    return "#A test\nSTEP;YEAR;MON;DAY;HOUR;TEMP;RH;WS;WDIR;GHI;DHI;DNI\n" + "".join(
        f"{step};{t.year};{t.month};{t.day};{t.hour};{c};80.0;5.00;10.0;{g};{d};{b}\n"
        for step, (t, c, g, b, d, _) in enumerate(hours(-1), 1)
    )


def tmy3():
    return (
        '29740,"VANTAA, AIRPORT",XX,2.0,60.330,24.960,50\n'
        "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI source,DNI (W/m^2),DHI (W/m^2),"
        "Dry-bulb (C),Dry-bulb source,RHum (%),Wspd (m/s)\n"
    ) + "".join(
        f"{t:%m/%d/%Y},{t.hour + 1:02}:00,-9900,{g:g},1,{b:g},{d:g},{c},A,80,5.0\n"
        for t, c, g, b, d, _ in hours()
    )


def _pvgis_hours():
    return [
        {"time(UTC)": f"{t:%Y%m%d:%H%M}", "T2m": c, "RH": 80, "G(h)": g, "Gb(n)": b, "Gd(h)": d, "WS10m": 5}
        for t, c, g, b, d, _ in hours(2)
    ]


def pvgis_csv():
    rows = _pvgis_hours()
    lines = [
        "Latitude (decimal degrees): 60.330",
        "Longitude (decimal degrees): 24.960",
        "Elevation (m): 50.0",
        "Irradiance Time Offset (h): 0.5",
        "month,year",
        *(f"{month},{year}" for month, year in enumerate(YEARS, 1)),
        ",".join(rows[0]),
        *(",".join(map(str, row.values())) for row in rows),
        "",
        "T2m: temperature, in degrees",
        "PVGIS (c) a test, 2001-2025",
    ]
    return "\n".join(lines)


@cache
def pvgis_json():
    location = {"latitude": 60.33, "longitude": 24.96, "elevation": 50.0, "irradiance_time_offset": 0.5}
    months = [{"month": month, "year": year} for month, year in enumerate(YEARS, 1)]
    outputs = {"months_selected": months, "tmy_hourly": _pvgis_hours()}
    return json.dumps(
        {"inputs": {"location": location}, "outputs": outputs, "meta": {"inputs": {}, "outputs": {}}}
    )


def dwd():
    return (
        "Hoehenlage        : 50 Meter ueber NN\n\nMM Monat   {1..12}\nt  Temperatur   [GradC]\n\n"
        "     RW      HW MM DD HH     t    p  WR   WG N    x  RF    B    D   A    E IL\n*** \n"
    ) + "".join(
        f"4000000 2800000 {t.month:2} {t.day:2} {t.hour + 1:2} {c:5} 1000 999  5.0 9  3.2  80 "
        f"{level:4.0f} {d:4.0f} 300 -289  2\n"
        for t, c, _, _, d, level in hours()
    )


def ida_ice():
    rows = [(c, b, d) for _, c, _, b, d, _ in hours(-1)]
    return "# Time   Tair    RelHum  WindX   WindY   IDirNorm IDiffHor SkyCover\n" + "".join(
        f"{time:8} {c:7} {80:7} {3:7.2f} {-4:7.2f} {b:7.2f} {d:7.2f} {100:7}\n"
        for time, (c, b, d) in enumerate([*rows, rows[0]])
    )


def plain(shift=0):
    columns = [
        np.roll(column, -shift) for column in (year().outdoor, year().total, year().beam, year().diffuse)
    ]
    heading = "Time,Air temperature (°C),GHI (W/m²),DNI (W/m²),DHI (W/m²),Wind speed (km/h)"
    return table_text(heading, stamps(), *columns, [18] * 8760)


def with_fields(text, field, values):
    """An EPW file with one field changed in some hours."""
    lines = text.splitlines()
    for hour, value in values.items():
        cells = lines[8 + hour].split(",")
        cells[field] = str(value)
        lines[8 + hour] = ",".join(cells)
    return "\n".join(lines)
