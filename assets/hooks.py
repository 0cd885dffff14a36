from typing import Any

from django.db.models import CharField, Count, Q, Value
from django.db.models.functions import Cast, Concat
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets import catalogue, events, history
from assets.choices import Kind
from assets.codes import customary_code
from assets.models import Asset, Attachment, Unit
from assets.search import Search, as_label
from core import log_words, navigation, panels
from core.filters import holding, log_searches
from core.log_words import DEFAULT, Words
from core.models import Change, Site
from core.text import fold


def _stock(request: HttpRequest, site: Site) -> dict[str, Any]:
    counts = dict(
        Asset.objects.in_service()
        .filter(site=site)
        .order_by()
        .values_list("kind")
        .annotate(Count("id"))
    )
    return {"site": site, "stock": [(kind, counts[kind]) for kind in Kind if kind in counts]}


def _lines_of_assets(typed: str) -> Q:
    """The history of each asset that the register's search finds, unless a part of it is meant."""
    assets = Search("").filter(Asset.objects.order_by(), typed)
    if "-" in fold(typed):
        whole = Q(code__iexact=customary_code(typed) or "")
        if label := as_label(typed):
            whole |= holding(label.name, "name")
        assets = assets.filter(whole)
    key = Concat(Value(f"{Asset._meta.label_lower}:"), Cast("pk", CharField()))
    return Q(filed_under__in=assets.values_list(key))


def _members(key: str, _change: Change, _name: log_words.Name) -> Words:
    return Words(str(catalogue.COMPONENTS.get(key, key)), DEFAULT)


log_searches.append(_lines_of_assets)
log_words.describe(Asset, deck_area_m2=Words(blank=DEFAULT), near_slope=Words(blank=DEFAULT))
log_words.describe(
    Unit,
    counts=Words(part=_members),
    **dict.fromkeys(("structure_type", "fender_count", "kerb_count"), Words(blank=DEFAULT)),
)
log_words.describe(Attachment, removed_by=_("removed by"))
navigation.add(navigation.MenuEntry(20, _("Register"), "assets:assets"))
panels.add("site", panels.Panel(10, "assets/site_panel.html", _stock))
panels.add("positions-head", panels.Panel(10, "assets/map_head.html", lambda request, _none: {}))
panels.add("positions", panels.Panel(10, "assets/map.html", lambda request, url: {"source": url}))
for source in (events.status_changes, events.attachments, events.edits, events.built):
    history.supply(source, in_service=False)  # the register may be written up long afterwards
