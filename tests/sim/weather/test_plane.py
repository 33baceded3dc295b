import numpy as np
import pvlib
import pytest
from numpy.testing import assert_allclose

from sim.weather.load import load_weather
from sim.weather.plane import on_plane
from sim.weather.site import Site
from sim.weather.sky import estimated_sky_c
from sim.weather.sun import sun_path


@pytest.mark.parametrize(("tilt_deg", "azimuth_deg"), [(0, 180), (45, 180), (90, 90), (90, 0), (20, 250)])
def test_the_prepared_sky_gives_what_pvlib_computes_afresh(tilt_deg, azimuth_deg):
    weather = load_weather(Site())
    sun = sun_path(weather.place)
    lit = (sun.zenith_deg < 90) & (weather.diffuse_horizontal_w_m2 > 0)
    theirs = pvlib.irradiance.get_total_irradiance(
        tilt_deg,
        azimuth_deg,
        sun.zenith_deg[lit],
        sun.azimuth_deg[lit],
        weather.beam_normal_w_m2[lit],
        weather.global_horizontal_w_m2[lit],
        weather.diffuse_horizontal_w_m2[lit],
        sun.extraterrestrial_w_m2[lit],
        albedo=0.2,
        model="perez",
    )
    assert_allclose(on_plane(weather, tilt_deg, azimuth_deg).total_w_m2[lit], theirs["poa_global"], atol=1e-6)


def test_an_overcast_sky_is_as_warm_as_the_air_and_a_clear_one_far_colder():
    air_c = np.array([-20.0, 0.0, 20.0])
    assert_allclose(estimated_sky_c(air_c, np.ones(3)), air_c, atol=1e-9)
    # By hand at 20 °C and 50 %: e = 11.67 hPa, w = 1.851 cm, emissivity 0.788.
    assert estimated_sky_c(air_c, np.zeros(3), 50)[2] == pytest.approx(
        0.788**0.25 * 293.15 - 273.15, abs=0.05
    )
