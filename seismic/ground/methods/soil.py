"""A borehole's log, as the methods take it. Depths are in metres below the ground."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from seismic.ground.methods.errors import MethodError, require_between, require_positive

#: Depths that differ by no more than this are one depth, rounded.
TOLERANCE_M = 0.001


class Soil(StrEnum):
    GRAVEL = "gravel"
    SAND = "sand"
    SILT = "silt"
    CLAY = "clay"
    ROCK = "rock"


@dataclass(frozen=True)
class Layer:
    """None is unknown. Unit weights are total, in kN/m³."""

    top_m: float
    bottom_m: float
    unit_weight: float
    spt_n: float | None = None
    fines_pct: float | None = None
    soil: Soil = Soil.SAND
    saturated_unit_weight: float | None = None  # below the water, if not `unit_weight`
    clay_pct: float | None = None
    plasticity_index: float | None = None
    vs_m_s: float | None = None  # shear-wave speed, as measured
    n_correction: float = 1.0  # CE·CB·CR·CS: energy, bore, rod and sampler

    def __post_init__(self) -> None:
        require_between(0, 1000, top_m=self.top_m, bottom_m=self.bottom_m, spt_n=self.spt_n)
        require_between(0, 100, fines_pct=self.fines_pct, clay_pct=self.clay_pct)
        require_between(0, 1000, plasticity_index=self.plasticity_index)
        require_between(1, 10_000, vs_m_s=self.vs_m_s)
        require_positive(unit_weight=self.unit_weight, n_correction=self.n_correction)
        require_positive(saturated_unit_weight=self.weight_under_water)
        if self.bottom_m - self.top_m <= TOLERANCE_M:
            raise MethodError("layer_upside_down", top=self.top_m, bottom=self.bottom_m)

    @property
    def weight_under_water(self) -> float:
        given = self.saturated_unit_weight
        return self.unit_weight if given is None else given


@dataclass(frozen=True)
class Profile:
    """Layers from the surface down, with no gap and no overlap."""

    layers: Sequence[Layer]
    water_depth_m: float | None  # None: unknown. Negative: the ground is under water.
    water_unit_weight: float = 9.81

    def __post_init__(self) -> None:
        if not self.layers:
            raise MethodError("no_layers")
        require_between(-1000, 1000, water_depth_m=self.water_depth_m)
        require_positive(water_unit_weight=self.water_unit_weight)
        reached, water = 0.0, self.water_depth_m
        for layer in self.layers:
            if fault := fault_of_joint(reached, layer.top_m, layer.bottom_m):
                raise fault
            reached = layer.bottom_m
            submerged = water is not None and layer.bottom_m > water
            if submerged and layer.weight_under_water <= self.water_unit_weight:
                raise MethodError("lighter_than_water", top=layer.top_m, bottom=layer.bottom_m)

    @property
    def depth_m(self) -> float:
        return self.layers[-1].bottom_m

    def stresses_kpa(self, depth_m: float) -> tuple[float, float]:
        """Total and effective vertical stress. Free water above the ground is left out."""
        if self.water_depth_m is None:
            raise MethodError("water_unknown")
        water, total = max(self.water_depth_m, 0), 0.0
        for layer in self.layers:
            bottom = min(layer.bottom_m, depth_m)
            total += layer.unit_weight * max(0, min(bottom, water) - layer.top_m)
            total += layer.weight_under_water * max(0, bottom - max(layer.top_m, water))
        return total, total - self.water_unit_weight * max(0, depth_m - water)


def fault_of_joint(reached_m: float, top_m: float, bottom_m: float) -> MethodError | None:
    """What is wrong with a layer that follows those which end at `reached_m`."""
    if top_m < reached_m - TOLERANCE_M:
        return MethodError("layers_overlap", top=top_m, bottom=min(reached_m, bottom_m))
    if top_m > reached_m + TOLERANCE_M:
        return MethodError("layers_gap", top=reached_m, bottom=top_m)
    return None
