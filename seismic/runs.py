"""The work of a scenario job: the register to arrays, through the methods, to a stored result."""

from dataclasses import fields
from io import BytesIO
from typing import Any

import numpy as np
from django.db.models import BooleanField, ExpressionWrapper, F, QuerySet

from assets.geo import distance_km
from assets.models import IS_SYNTHETIC, Asset
from core.jobs import Attempt
from seismic.earthquakes import Earthquake
from seismic.methods import haz_taiwan, scenario, shaking
from seismic.models import Assessment

_FACTS = [field.name for field in fields(scenario.Stock)]
# Kept with the result, which must read the same after the register has changed.
_LABELS = {
    "id": np.int64,
    "site_id": np.int64,
    "site_code": np.str_,
    "code": np.str_,
    "name": np.str_,
    "currency": np.str_,
    "price_year": np.float64,
    "position_approximate": np.bool_,
    "made_up": np.bool_,
}
_WORDS = {"kind", "structure_type", "continuity", "pier_type", "foundation", "ground"}


def assess_scenario(attempt: Attempt) -> None:
    earthquake = Earthquake(**attempt.job.inputs)
    columns = _register(Asset.objects.in_service().filter(site__in=attempt.job.sites.all()))
    stock = scenario.Stock(**{name: columns[name] for name in _FACTS})
    attempt.report(25)

    on_map_km = distance_km(stock.lon, stock.lat, earthquake.trace)
    columns["distance_km"] = np.hypot(on_map_km, earthquake.depth_km)
    attempt.report(60)

    columns |= vars(scenario.assess(stock, earthquake.magnitude, columns["distance_km"]))
    by_table = np.isnan(stock.replacement_cost)
    for name in ("currency", "price_year"):
        columns[name] = np.where(by_table, haz_taiwan.PARAMETERS[name], columns[name])
    attempt.report(85)

    packed = BytesIO()
    np.savez_compressed(packed, allow_pickle=False, **columns)
    parameters = {
        "shaking": shaking.PARAMETERS,
        "haz_taiwan": haz_taiwan.PARAMETERS,
        "assumable": scenario.ASSUMABLE,
    }
    with attempt.finishing({"method_version": scenario.VERSION}):
        Assessment.objects.create(
            job=attempt.job,
            method_version=scenario.VERSION,
            parameters=parameters,
            columns=packed.getvalue(),
        )


def _register(assets: QuerySet[Asset]) -> dict[str, Any]:
    types = _LABELS | {name: np.str_ if name in _WORDS else np.float64 for name in _FACTS}
    made_up = ExpressionWrapper(IS_SYNTHETIC, BooleanField())
    rows = assets.annotate(site_code=F("site__code"), made_up=made_up).values_list(*types)
    columns = list(zip(*rows, strict=True)) or [()] * len(types)
    return {
        name: np.array(values, dtype)
        for (name, dtype), values in zip(types.items(), columns, strict=True)
    }
