"""The three reference houses, from an Aalto University thesis on a Helsinki house with two tanks."""

from typing import Literal, NamedTuple

from sim.building.layers import MaterialName, Sheet, sheet_of

PresetName = Literal["light", "medium", "massive"]

FLOOR_AREA_M2 = 180.0
WINDOW_M2 = {"north": 6.0, "east": 5.0, "south": 11.0, "west": 5.0}
PARTITION_M2 = 100.0
GAINS_W = 684.0


class Preset(NamedTuple):
    """Layers run from the room outwards, and downwards in the middle floor."""

    wall: tuple[Sheet, ...]
    roof: tuple[Sheet, ...]
    floor: tuple[Sheet, ...]
    partition: tuple[Sheet, ...]
    middle_floor: tuple[Sheet, ...]
    window_u_w_m2k: float
    heat_recovery: float
    infiltration_per_h: float


def _millimetres(*layers: tuple[MaterialName, float]) -> tuple[Sheet, ...]:
    return tuple(sheet_of(material, thickness / 1000) for material, thickness in layers)


_LIGHT = Preset(
    wall=_millimetres(("gypsum", 13), ("frame", 247), ("gypsum", 9)),
    roof=_millimetres(("gypsum", 13), ("frame", 150), ("wool", 264)),
    floor=_millimetres(("parquet", 14), ("frame", 475), ("gypsum", 9)),
    partition=_millimetres(("gypsum", 13), ("frame", 50), ("gypsum", 13)),
    middle_floor=_millimetres(("parquet", 15), ("particle-board", 22), ("frame", 100), ("gypsum", 13)),
    window_u_w_m2k=1.0,
    heat_recovery=0.6,
    infiltration_per_h=0.1,
)

PRESETS: dict[PresetName, Preset] = {
    "light": _LIGHT,
    "medium": _LIGHT._replace(
        wall=_millimetres(("block", 130), ("pur", 240), ("block", 90)),
        roof=_millimetres(("filler", 5), ("concrete", 100), ("wool", 380)),
        floor=_millimetres(("parquet", 14), ("screed", 15), ("concrete", 100), ("eps", 425)),
        partition=_millimetres(("block", 100)),
        middle_floor=_millimetres(("parquet", 15), ("screed", 15), ("concrete", 100), ("filler", 5)),
    ),
    "massive": _LIGHT._replace(
        wall=_millimetres(("gypsum", 13), ("frame", 540), ("gypsum", 9)),
        roof=_millimetres(("gypsum", 13), ("frame", 150), ("wool", 375)),
        floor=_millimetres(("parquet", 14), ("concrete", 80), ("eps", 485)),
        window_u_w_m2k=0.8,
        heat_recovery=0.8,
        infiltration_per_h=0.03,
    ),
}
