"""Runs EnergyPlus on the three reference houses, to renew the figures in `validation/building.py`.

python -m benchmarks.energyplus_houses WEATHER.epw...
"""

import csv
import sys
import tempfile
from pathlib import Path

from pyenergyplus.api import EnergyPlusAPI

from benchmarks.validation.row import REFERENCE_DATA
from sim.building.presets import PRESETS


def heating_w(model: Path, weather: Path) -> list[float]:
    api = EnergyPlusAPI()
    state = api.state_manager.new_state()
    api.runtime.set_console_output_status(state, False)
    with tempfile.TemporaryDirectory() as folder:
        status = api.runtime.run_energyplus(state, ["-w", str(weather), "-d", folder, str(model)])
        api.state_manager.delete_state(state)
        if status:
            raise RuntimeError(Path(folder, "eplusout.err").read_text(encoding="utf-8"))
        with Path(folder, "eplusout.csv").open(encoding="utf-8", newline="") as table:
            _, *hours = csv.reader(table)
    # The models report one variable. EnergyPlus 25.2 writes it a column to the right of its heading.
    return [float(hour[-1]) for hour in hours]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        for preset in PRESETS:
            hourly_w = heating_w(REFERENCE_DATA / "energyplus" / f"{preset}.idf", Path(name))
            print(
                f"{Path(name).name}, {preset}: {sum(hourly_w) / 1000:.0f} kWh, {max(hourly_w) / 1000:.2f} kW"
            )
