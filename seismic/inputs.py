"""The register as the arrays that a loss run takes, and keeps with its result."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from importlib import import_module
from typing import Any

import numpy as np
from django.db.models import Exists, OuterRef, QuerySet

from assets.choices import Kind
from assets.models import Asset
from core import arrays
from core.models import Site
from seismic import harbour_curves
from seismic.columnar import Columns
from seismic.methods.stock import Stock
from seismic.models import OwnCurves
from seismic.models.curves import MEDIANS, RETROFITTED

_FACTS = [field.name for field in fields(Stock)]
# Kept so that the result reads the same after the register has changed.
_LABELS = (
    *("id", "site_id", "code", "name", "route", "importance", "currency", "price_year"),
    *("position_approximate", "synthetic"),
)
_NEVER = 1e-6  # a median for a state that the structure is in with no earthquake


def read(assets: QuerySet[Asset], sites: Sequence[Site]) -> Columns:
    """In the register's order. The assets must be at these sites."""
    with ThreadPoolExecutor(1) as beside:  # the methods' SciPy loads while the database works
        beside.submit(import_module, "scipy.special")
        columns = arrays.read(assets, [*_LABELS, *(n for n in _FACTS if not n.startswith("own_"))])
    sites = sorted(sites, key=lambda site: (site.synthetic, site.code))
    by_id = np.argsort([site.pk for site in sites])
    site = by_id[np.searchsorted([sites[n].pk for n in by_id], columns["site_id"])]
    columns["site_code"] = np.array([each.code for each in sites], str)[site]
    columns["made_up"] = (
        columns.pop("synthetic") | np.array([s.synthetic for s in sites], bool)[site]
    )
    code = columns["code"]
    order = np.lexsort((code, np.strings.str_len(code), code.astype("U1"), columns["kind"], site))
    columns = {name: values[order] for name, values in columns.items()}
    return columns | _own_curves(assets, columns)


def stock_of(columns: Columns) -> Stock:
    return Stock(**{name: columns[name] for name in _FACTS if name in columns})


def _own_curves(assets: QuerySet[Asset], columns: Columns) -> Columns:
    found: dict[int, tuple[str, list[Any]]] = {}
    # Few bridges have them, so each is looked up: `asset__in` would read the register again.
    its_bridge = assets.filter(pk=OuterRef("asset"), kind=Kind.BRIDGE)
    entered = OwnCurves.objects.filter(Exists(its_bridge))
    for asset, method, *numbers in entered.values_list(
        "asset", "method", *MEDIANS, *RETROFITTED, "beta", "seismic_design"
    ):
        by_mander = method == OwnCurves.Method.MANDER
        found[asset] = method, numbers if by_mander else [*numbers[:-1], None]
    if (columns["kind"] != Kind.BRIDGE).any():
        for asset, curves in harbour_curves.of(assets.exclude(kind=Kind.BRIDGE)).items():
            after = _as_states(curves.retrofitted_g) if curves.retrofitted_g else [None] * 4
            found[asset] = curves.basis, [*_as_states(curves.medians_g), *after, None, None]

    rows = np.flatnonzero(np.isin(columns["id"], list(found)))
    own = [found[asset] for asset in columns["id"][rows].tolist()]
    bases = np.array([basis for basis, _numbers in own], str)
    count = len(columns["id"])
    basis, values = np.zeros(count, bases.dtype), np.full((count, 10), np.nan)
    basis[rows] = bases
    values[rows] = np.array([numbers for _basis, numbers in own], float).reshape(-1, 10)
    return {
        "curves": basis,
        "own_medians": values[:, :4],
        "own_retrofitted": values[:, 4:8],
        "own_beta": values[:, 8],
        "own_seismic": values[:, 9],
    }


def _as_states(grades_g: Sequence[float]) -> list[float]:
    """Grades II, III and IV as the last three states. A worse grade implies the milder ones."""
    medians = np.maximum(np.minimum.accumulate(np.array(grades_g[::-1], float))[::-1], _NEVER)
    return [medians[0], *medians]
