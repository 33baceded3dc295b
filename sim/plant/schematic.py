"""The plant as data: stores, sources in order of priority, loads, links, and where solar heat may go.

The time loop, the prices, the outputs and the drawings all read it. A size may be an array, where the
system's fields hold arrays of designs. A part is left out where no design has it, and has size 0 in a design
that lacks it.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from sim.components.tank import Tank
from sim.core.section import once_each
from sim.plant.system import System

Size = Any  # a number, or an array of designs


class Store(NamedTuple):
    name: Literal["space_tank", "hot_water_tank"]
    volume_m3: Size
    tank: Tank
    is_combined: bool = False  # it has a part for the taps above one for the emitters


class Source(NamedTuple):
    """`energy` is a heat pump's source, the boiler's fuel, or "electric"."""

    name: Literal["heat_pump", "hot_water_heat_pump", "boiler", "space_heater", "hot_water_heater"]
    kind: Literal["heat_pump", "boiler", "heater"]
    energy: str
    capacity_kw: Size


class Ports(NamedTuple):
    """Where a load meets its store, as layers counted from 0 at the bottom."""

    inlet: Size
    outlet: Size
    lowest_heated: Size  # the heat pump keeps the layers warm from here to the outlet
    lowest_backed_up: Size  # and boiler and heater those from here


class Load(NamedTuple):
    """`sources` are in order of priority. They charge the store, or else lie `in_series` after it."""

    name: Literal["hot_water", "emitters", "slab", "cooling"]
    is_present: Size
    sources: tuple[Source, ...]
    store: Store | None = None
    ports: Ports | None = None
    in_series: bool = False

    def source(self, kind: str) -> Source | None:
        for source in self.sources:
            if source.kind == kind:
                return source
        return None


# Both lead from the space tank to the hot-water tank: the mains through a coil, and a pumped loop.
Link = Literal["preheat", "transfer"]
Sink = Literal["space_tank", "hot_water_tank", "slab", "air", "ground"]


class Schematic(NamedTuple):
    """Loads and the collector's sinks are in order of priority."""

    loads: tuple[Load, ...]
    collector_sinks: tuple[Sink, ...]
    links: tuple[Link, ...] = ()
    stores: tuple[Store, ...] = ()
    sources: tuple[Source, ...] = ()
    collector_m2: Size = 0.0
    borehole_m: Size = 0.0

    def load(self, *names: str) -> Load | None:
        for load in self.loads:
            if load.name in names:
                return load
        return None

    def size(self, name: str) -> Size:
        """A store's m³ or a source's kW; 0 where it is absent."""
        for source in self.sources:
            if source.name == name:
                return source.capacity_kw
        return next((store.volume_m3 for store in self.stores if store.name == name), 0.0)


class _Stock:
    """Every part that a layout may use, at its configured size."""

    def __init__(self, system: System) -> None:
        self.system = system
        space, taps = system.space_tank, system.hot_water_tank
        first, second, boiler = system.heat_pump, system.hot_water_heat_pump, system.boiler
        self.space_tank = Store("space_tank", space.volume_m3, space)
        self.hot_water_tank = Store("hot_water_tank", taps.volume_m3, taps)
        self.heat_pump = Source("heat_pump", "heat_pump", first.source, first.capacity_kw)
        self.second = Source("hot_water_heat_pump", "heat_pump", system.hot_water_source, second.capacity_kw)
        self.boiler = Source("boiler", "boiler", boiler.fuel, boiler.capacity_kw * (boiler.fuel != "none"))
        self.space_heater = Source("space_heater", "heater", "electric", space.heater_kw)
        self.hot_water_heater = Source("hot_water_heater", "heater", "electric", taps.heater_kw)

    def cylinder(self, heat_pump: Source) -> Load:
        sources, store = (heat_pump, self.boiler, self.hot_water_heater), self.hot_water_tank
        return Load("hot_water", has_hot_water(self.system), sources, store, _whole(store))

    def buffered_emitters(self) -> Load:
        sources, store = (self.heat_pump, self.boiler, self.space_heater), self.space_tank
        return Load("emitters", has_space_heating(self.system), sources, store, _whole(store))

    def heated_slab(self) -> Load:
        return Load("slab", self.system.building.is_heated, (self.heat_pump, self.boiler), in_series=True)


def _whole(store: Store) -> Ports:
    """In at the bottom and out at the top. The back-up's thermostat watches the top quarter."""
    layers = store.tank.layers
    lowest_heated = np.minimum(layers - 1, np.rint(layers * (1 - store.tank.heated_share)))
    return Ports(0, layers - 1, lowest_heated, np.maximum(lowest_heated, 3 * layers // 4))


def _separate(stock: _Stock) -> Schematic:
    return Schematic((stock.cylinder(stock.second), stock.buffered_emitters()), ("space_tank",))


def _connected(stock: _Stock) -> Schematic:
    return _separate(stock)._replace(links=("preheat", "transfer"))


def _buffer(stock: _Stock) -> Schematic:
    loads = stock.cylinder(stock.heat_pump), stock.buffered_emitters()
    return Schematic(loads, ("hot_water_tank", "space_tank"))


def _one_tank(stock: _Stock) -> Schematic:
    """The top quarter serves the taps, and the three eighths below it the emitters."""
    store, layers = stock.space_tank._replace(is_combined=True), stock.space_tank.tank.layers
    emitters = stock.buffered_emitters()._replace(store=store)
    top_quarter = 3 * layers // 4
    middle = np.maximum(0, top_quarter - 1)
    taps = emitters._replace(
        name="hot_water",
        is_present=has_hot_water(stock.system),
        ports=Ports(0, layers - 1, top_quarter, top_quarter),
    )
    emitters = emitters._replace(ports=Ports(layers // 4, middle, 3 * layers // 8, middle))
    return Schematic((taps, emitters), ("space_tank",))


def _direct(stock: _Stock) -> Schematic:
    taps = stock.cylinder(stock.heat_pump)
    emitters = Load("emitters", has_space_heating(stock.system), taps.sources, in_series=True)
    return Schematic((taps, emitters), ("hot_water_tank",))


def _tank_floor(stock: _Stock) -> Schematic:
    store, litres_m2 = stock.space_tank, stock.system.slab.tank_litres_m2
    if litres_m2 is not None:
        store = store._replace(volume_m3=litres_m2 * stock.system.collector.area_m2 / 1000)
    slab = stock.heated_slab()._replace(store=store, ports=_whole(store))
    return Schematic((stock.cylinder(stock.heat_pump), slab), ("space_tank", "hot_water_tank"))


def _slab(stock: _Stock) -> Schematic:
    return Schematic((stock.cylinder(stock.heat_pump), stock.heated_slab()), ("slab", "hot_water_tank"))


def _slab_air(stock: _Stock) -> Schematic:
    return _slab(stock)._replace(collector_sinks=("air", "slab", "hot_water_tank"))


_LAYOUTS: dict[str, Callable[[_Stock], Schematic]] = {
    "connected": _connected,
    "separate": _separate,
    "buffer": _buffer,
    "one-tank": _one_tank,
    "direct": _direct,
    "tank-floor": _tank_floor,
    "slab": _slab,
    "slab-air": _slab_air,
}


@once_each
def schematic(system: System) -> Schematic:
    """The layout, less every part that has nothing to serve."""
    stock, collector_m2 = _Stock(system), system.collector.area_m2
    layout = _LAYOUTS[system.plant.layout](stock)
    layout = layout._replace(loads=(*layout.loads, Load("cooling", has_cooling(system), (stock.heat_pump,))))
    # A store is there for the loads that it is charged for, or as the collector's first sink.
    needed: dict[str, Size] = {layout.collector_sinks[0]: collector_m2 > 0, "boiler": True}
    for load in layout.loads:
        charged = [load.store.name] if load.store and not load.in_series else []
        for name in (*charged, *(source.name for source in load.sources)):
            needed[name] = needed.get(name, False) | load.is_present
    stores: dict[str, Store] = {}
    sources: dict[str, Source] = {}
    for load in layout.loads:
        if load.store and _in_any(volume_m3 := load.store.volume_m3 * needed.get(load.store.name, False)):
            stores[load.store.name] = load.store._replace(volume_m3=volume_m3)
        for source in load.sources:
            if _in_any(capacity_kw := source.capacity_kw * needed[source.name]):
                sources[source.name] = source._replace(capacity_kw=capacity_kw)
    loads = tuple(
        load._replace(
            sources=tuple(sources[source.name] for source in load.sources if source.name in sources),
            store=stores.get(load.store.name) if load.store else None,
        )
        for load in layout.loads
        if _in_any(load.is_present) or load.name == "slab"  # An unheated slab still stores solar heat.
    )
    borehole_m = _borehole_m(
        system, sum(one.capacity_kw for one in sources.values() if one.energy == "ground")
    )
    sinks = [sink for sink in layout.collector_sinks if sink in stores or sink in ("slab", "air")]
    if system.borehole.regeneration and _in_any(borehole_m):
        sinks.append("ground")
    return Schematic(
        loads=loads,
        collector_sinks=tuple(sinks) if _in_any(collector_m2) else (),
        links=layout.links if len(stores) == 2 else (),
        stores=tuple(stores.values()),
        sources=tuple(sources.values()),
        collector_m2=collector_m2,
        borehole_m=borehole_m,
    )


def has_space_heating(system: System) -> Size:
    total_kwh = system.loads.space_heating_kwh
    return total_kwh is None or total_kwh > 0


def has_hot_water(system: System) -> Size:
    return system.loads.hot_water is not None or system.hot_water.annual_kwh > 0


def has_cooling(system: System) -> Size:
    if system.loads.cooling_kwh is not None:
        return system.loads.cooling_kwh > 0
    return system.loads.cooling is not None or system.building.cooling_set_point_c is not None


def _borehole_m(system: System, ground_kw: Size) -> Size:
    borehole = system.borehole
    if borehole.metres_per_kw is None:
        return borehole.depth_m * borehole.count * (ground_kw > 0)
    # No hole is shallower than the shallowest that the model accepts.
    return np.maximum(borehole.metres_per_kw * ground_kw, 10) * (ground_kw > 0)


def _in_any(size: Size) -> bool:
    return bool(size.any() if isinstance(size, np.ndarray) else size)
