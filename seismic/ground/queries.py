"""Boreholes and records as the methods take them."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from seismic.ground.layers import as_layer
from seismic.ground.methods import spectrum
from seismic.ground.methods.errors import MethodError
from seismic.ground.methods.movement import Accelerogram
from seismic.ground.methods.soil import Profile
from seismic.ground.models import Borehole, Record, Samples
from seismic.ground.parameters import firm_above_m_s

BOREHOLES = Borehole.objects.select_related("site", "asset__site")
RECORDS = Record.objects.select_related("site")


def profile_of(borehole: Borehole) -> Profile:
    """Its depths are below `borehole.ground_level_m`, which may be unknown. It takes no query."""
    return Profile([as_layer(values) for values in borehole.layers], borehole.water_depth_m)


def classification_of(borehole: Borehole, n_factor: float = 1.0) -> spectrum.Classification | None:
    """By the bound in force. None if no layer has a blow count or a speed."""
    try:
        return spectrum.classify(profile_of(borehole), firm_above_m_s(), n_factor)
    except MethodError:
        return None


def accelerogram_of(record: Record) -> Accelerogram:
    """One query, unless the record came with `select_related("samples")`."""
    return Accelerogram(record.step_s, np.frombuffer(record.samples.content, Samples.DTYPE))


def accelerograms_at(site_ids: Iterable[int]) -> dict[int, dict[Record, Accelerogram]]:
    """The records of each site, by its id, in one query. A site with none gives an empty dict."""
    found: dict[int, dict[Record, Accelerogram]] = defaultdict(dict)
    for record in RECORDS.filter(site__in=set(site_ids)).select_related("samples"):
        found[record.site_id][record] = accelerogram_of(record)
    return found
