"""Checked values, with their defaults, as the methods take them."""

from contextlib import suppress
from dataclasses import fields
from typing import Any

from seismic.ground.methods.errors import MethodError
from seismic.ground.methods.spectrum import Coefficients, Hazard, Level, Spectrum, design_spectrum
from seismic.wharves.keys import COEFFICIENTS, Values
from seismic.wharves.methods.cellular import Cellular
from seismic.wharves.methods.gravity import Gravity, Joint
from seismic.wharves.methods.pier import Pier, Pile
from seismic.wharves.methods.pressure import Layer
from seismic.wharves.methods.sheet_pile import SheetPile
from seismic.wharves.methods.structure import Structure

_STRUCTURES = {each.type: each for each in (Gravity, SheetPile, Pier, Cellular)}


def structure(values: Values) -> Structure:
    joints = ({"width_m": values.get("width_m")} | row for row in values.get("joint", ()))
    near_fault = "na_ii" in values or "na_iii" in values
    parts = {
        "soil": tuple(_made(Layer, row) for row in values.get("soil", ())),
        "joints": tuple(_made(Joint, row) for row in joints),
        "piles": tuple(_made(Pile, row) for row in values.get("pile", ())),
        "vertical_ratio": Spectrum(1, 1, near_fault=near_fault).vertical_ratio,
    }
    return _made(_STRUCTURES[values["type"]], values | parts)


def spectra(values: Values) -> dict[Level, Spectrum]:
    """Of the levels whose coefficients are given. With no site class, there are none."""
    second, third = (
        Coefficients(**{name: values.get(f"{name}_{level}") for name in COEFFICIENTS})
        for level in ("ii", "iii")
    )
    hazard, found = Hazard(values.get("site_class"), second, third, values.get("basin_zone")), {}
    for level in Level:
        with suppress(MethodError):
            found[level] = design_spectrum(hazard, level)
    return found


def _made(kind: Any, values: Values) -> Any:
    return kind(**{each.name: values[each.name] for each in fields(kind) if each.name in values})
