"""What a ship needs of its berth, after the harbour structure design standard, part 8.

A ship between two rows of a table takes the larger. One beyond the last raises `ship_off_table`.
"""

from dataclasses import dataclass

from seismic.ground.methods.errors import MethodError, require_positive
from seismic.sizing.methods._data import read

_DATA = read("berths")
USUAL_SPEEDS_M_S: list[float] = _DATA["fenders"]["usual_speeds_m_s"]


@dataclass(frozen=True)
class Berth:
    up_to_tons: float
    length_m: float
    depth_m: float


@dataclass(frozen=True)
class Bollards:
    up_to_tons: float
    storm_kn: float
    ordinary_kn: float
    widest_spacing_m: float
    fewest: int


def standard_berth(ship_type: str, tons: float) -> Berth:
    """For a `cargo`, `container` or `tanker` ship by its DWT, or a `passenger` ship by its GT."""
    rows = [[1000 * size, *rest] for size, *rest in _DATA["berths"][ship_type]]
    return Berth(*_row_for(tons, rows))


def bollards(gross_tons: float) -> Bollards:
    return Bollards(*_row_for(gross_tons, _DATA["bollards"]["rows"]))


def _row_for(tons: float, rows: list[list]) -> list:
    require_positive(tons=tons)
    if tons > rows[-1][0]:
        raise MethodError("ship_off_table", most=float(rows[-1][0]))
    return next(row for row in rows if tons <= row[0])


def berth_length_m(ship_length_m: float, beam_m: float) -> float:
    require_positive(LOA=ship_length_m, beam=beam_m)
    return ship_length_m + beam_m


def berth_depth_m(laden_draught_m: float) -> float:
    require_positive(draught=laden_draught_m)
    return 1.1 * laden_draught_m


def apron_width_m(depth_m: float) -> float:
    shallow, deep = _DATA["apron"]["depths_m"]
    return _DATA["apron"]["widths_m"][0 if depth_m < shallow else 1 if depth_m <= deep else 2]


def added_mass_factor(draught_m: float, beam_m: float) -> float:
    """Cm. From general practice, not from the standard."""
    require_positive(draught=draught_m, beam=beam_m)
    return 1 + 2 * draught_m / beam_m


def eccentricity_factor(gyration_m: float, contact_m: float) -> float:
    """Ce, from general practice. `contact_m` is from the centre of mass to the point of contact."""
    require_positive(K=gyration_m)
    return gyration_m**2 / (contact_m**2 + gyration_m**2)


def berthing_energy_knm(
    mass_t: float, speed_m_s: float, ce: float, cm: float, cs: float = 1, cc: float = 1
) -> float:
    require_positive(M=mass_t, V=speed_m_s, Ce=ce, Cm=cm, Cs=cs, Cc=cc)
    return mass_t * speed_m_s**2 / 2 * ce * cm * cs * cc
