import numpy as np
import pytest

from sim.electricity.pv import PV, power_w_per_kwp
from sim.weather.load import load_weather
from sim.weather.site import Site


def test_losses_and_warm_cells_lower_the_yield():
    weather = load_weather(Site())
    ideal_w = power_w_per_kwp(PV(losses=0, temperature_coefficient_per_k=0), weather)
    lossy_w = power_w_per_kwp(PV(losses=0.2, temperature_coefficient_per_k=0), weather)
    real_w = power_w_per_kwp(PV(losses=0), weather)
    # The inverter is a little less efficient at the lower load.
    assert lossy_w.sum() == pytest.approx(0.8 * ideal_w.sum(), rel=0.01)
    hot, frosty = (weather.outdoor_c > 20) & (ideal_w > 500), (weather.outdoor_c < -5) & (ideal_w > 100)
    assert np.all(real_w[hot] < ideal_w[hot]) and np.all(real_w[frosty] > ideal_w[frosty])


def test_in_the_south_the_modules_face_north_by_default():
    site = Site(
        weather="monthly",
        latitude_deg=-41,
        longitude_deg=175,
        monthly_outdoor_c=[17, 17, 16, 14, 12, 10, 9, 10, 11, 12, 14, 16],
        monthly_horizontal_kwh_m2=[200, 155, 130, 85, 55, 42, 48, 70, 100, 145, 175, 195],
    )
    default_w, north_w, south_w = (
        power_w_per_kwp(PV(azimuth_deg=azimuth_deg), load_weather(site)).sum()
        for azimuth_deg in (None, 0, 180)
    )
    assert default_w == north_w > 1.5 * south_w
