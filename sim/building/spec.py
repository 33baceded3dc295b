"""`[building]`: its description, checked, with what follows from it."""

from typing import Self

from pydantic import model_validator

from sim.building.description import Description
from sim.building.rooms import Room, rooms_of
from sim.core.section import once_each


class Building(Description):
    """A box with a flat roof and one air temperature, unless `zones` describes another shape."""

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        warmest_c = max(room.heating_c for room in self.rooms)
        if self.cooling_set_point_c is not None and self.cooling_set_point_c < warmest_c:
            raise ValueError(
                f"cooling_set_point_c ({self.cooling_set_point_c:g}) is below the heating set point "
                f"({warmest_c:g}); raise it, or leave it out for no cooling"
            )
        return self

    @property
    @once_each
    def without_added_insulation(self) -> Self:
        """The key to all that is prepared once while a search varies the insulation."""
        return self.model_copy(update={"added_wall_insulation_m": 0.0})

    @property
    @once_each
    def rooms(self) -> tuple[Room, ...]:
        return rooms_of(self.without_added_insulation)

    @property
    def is_heated(self) -> bool:
        return not self.zones or any(zone.heated for zone in self.zones)

    @property
    def total_floor_area_m2(self) -> float:
        """Of the heated zones, or of all where none is heated."""
        heated_m2 = sum(room.floor_area_m2 for room in self.rooms if room.is_heated)
        return heated_m2 or sum(room.floor_area_m2 for room in self.rooms)

    @property
    def outer_wall_area_m2(self) -> float:
        """The area that added insulation covers."""
        return sum(part.area_m2 for room in self.rooms for part in room.parts if part.takes_added_insulation)

    @property
    def outdoor_air_m3_s(self) -> float:
        return sum(room.outdoor_air_m3_s for room in self.rooms)

    @property
    @once_each
    def room_c(self) -> float:
        """The highest heating set point, which the emitters must reach."""
        return max(
            (room.heating_c for room in self.rooms if room.is_heated), default=self.heating_set_point_c
        )
