"""The Highway Bureau's triage. Source: Freeway Bureau retrofit feasibility study (2004), §2.5."""

from dataclasses import dataclass

import numpy as np

from seismic.methods._data import Flags, Ints
from seismic.screening.methods import motc
from seismic.screening.methods.facts import Units

#: In the order of assessment. Within the second, the largest rise in Z comes first.
GROUPS = ("older_multi_span", "later_multi_span", "single_span")
#: Work that does not wait for an assessment.
FIRST_WORKS = ("cracks", "foundations", "restrainers")


@dataclass(frozen=True)
class Triage:
    group: Ints  # an index of `GROUPS`
    assumed: Flags  # the spans or the era are unknown, and the earlier group was taken
    first_works: Flags  # (n, 3), as `FIRST_WORKS`: only what is known to be needed


def triage(units: Units) -> Triage:
    single, later = units.spans == 1, motc.to_1995_code(units)
    scoured = (units.exposed_scour_m > 0) & (units.exposed_scour_m >= motc.allowable_scour_m(units))
    works = [
        units.crack_degree >= 2,
        scoured | (units.foundation_damaged == 1),
        np.isin(units.restrainers, ("none", "faulty")),
    ]
    return Triage(
        np.select([single, later == 1], [2, 1], 0),
        ~single & np.isnan(units.spans + later),
        np.column_stack(works),
    )
