"""A site's own prices, which its planners keep."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes
from core.access import Action, Actor, require
from core.errors import Conflict
from core.models import Site
from planning.models import Price
from planning.services import needs

FACTS = ("unit_price", "currency", "price_year", "source")


@transaction.atomic
def save(actor: Actor, price: Price) -> Price:
    """Sent twice, a new price is kept once."""
    _hold(actor, price.site_id)
    if price.pk:
        stored = changes.lock(price)
        if (stored.site_id, stored.treatment) != (price.site_id, price.treatment):
            raise ValidationError(_("A price keeps its site and its treatment."))
    elif earlier := price.site.prices.filter(treatment=price.treatment).first():
        price.clean()
        if all(getattr(earlier, name) == getattr(price, name) for name in FACTS):
            return earlier
    changes.save(actor, price)
    needs.reprice([price.site_id], [price.treatment])
    return price


@transaction.atomic
def remove(actor: Actor, price: Price) -> None:
    """The placeholder holds again."""
    _hold(actor, price.site_id)
    changes.delete(actor, changes.lock(price))
    needs.reprice([price.site_id], [price.treatment])


@transaction.atomic
def save_all(
    actor: Actor, prices: Sequence[tuple[Price, changes.Snapshot | None]], source: str
) -> None:
    """Checked prices, each with what it was before."""
    site_ids = sorted({price.site.pk for price, _was in prices})
    for site_id in site_ids:
        _hold(actor, site_id)
    changes.save_all(actor, prices, source=source)
    needs.reprice(site_ids, {price.treatment for price, _was in prices})


@transaction.atomic
def save_book(actor: Actor, site: Site, wanted: Mapping[str, Mapping[str, Any]], seen: str) -> None:
    """Make these, by treatment, the site's own prices. `seen` is the `stamp` of the book edited."""
    _hold(actor, site.pk)
    stored = {price.treatment: price for price in site.prices.all()}
    gone = [price for treatment, price in stored.items() if treatment not in wanted]
    edited = []
    for treatment, facts in wanted.items():
        price = stored.get(treatment) or Price(site=site, treatment=treatment)
        was = changes.snapshot(price)
        for name, value in facts.items():
            setattr(price, name, value)
        price.clean()
        if changes.snapshot(price) != was:
            edited.append(price)
    if not (gone or edited):
        return  # as when the form is sent twice
    if seen != stamp(site):
        raise Conflict
    for price in gone:
        changes.delete(actor, price)
    for price in edited:
        changes.save(actor, price)
    needs.reprice([site.pk], [price.treatment for price in (*gone, *edited)])


def stamp(site: Site) -> str:
    """Changes whenever any of the site's prices does."""
    return " ".join(f"{pk}.{version}" for pk, version in site.prices.values_list("pk", "version"))


def _hold(actor: Actor, site_id: int) -> None:
    require(actor, Action.PLAN, site_id)
    needs.lock()  # one editor of prices at a time
