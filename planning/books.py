"""Reads the sites' price books."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from core.models import Site
from planning.methods.pricing import Book, UnitPrice


@dataclass(frozen=True)
class SiteBook(Book):
    site_code: str = ""
    synthetic: bool = False


Books = dict[int, SiteBook]


def books(sites: Any) -> Books:
    """By the site's id. `sites` is a queryset, or sites, or their ids."""
    ids: Any = (
        sites.values("pk") if isinstance(sites, QuerySet) else [getattr(s, "pk", s) for s in sites]
    )
    found: Books = {}
    own: dict[int, dict[str, UnitPrice]] = {}
    price = (f"prices__{name}" for name in ("treatment", "unit_price", "currency", "price_year"))
    rows = Site.objects.filter(pk__in=ids).values_list(
        "pk", "code", "synthetic", "currency", *price
    )
    for pk, code, synthetic, currency, treatment, *facts in rows:
        if pk not in found:
            found[pk] = SiteBook(currency, own.setdefault(pk, {}), code, synthetic)
        if treatment:
            own[pk][treatment] = UnitPrice(*facts)
    return found


def book_of(site_id: int) -> SiteBook:
    return books([site_id])[site_id]
