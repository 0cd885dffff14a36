from typing import Any

from django.db.models import Count
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets import events, history
from assets.choices import Kind
from assets.models import Asset
from core import navigation, panels
from core.models import Site


def _stock(request: HttpRequest, site: Site) -> dict[str, Any]:
    counts = dict(
        Asset.objects.in_service()
        .filter(site=site)
        .order_by()
        .values_list("kind")
        .annotate(Count("id"))
    )
    return {"site": site, "stock": [(kind, counts[kind]) for kind in Kind if kind in counts]}


navigation.add(navigation.MenuEntry(20, _("Register"), "assets:assets"))
panels.add("site", panels.Panel(10, "assets/site_panel.html", _stock))
panels.add("positions-head", panels.Panel(10, "assets/map_head.html", lambda request, _none: {}))
panels.add("positions", panels.Panel(10, "assets/map.html", lambda request, url: {"source": url}))
for source in (events.status_changes, events.attachments, events.edits, events.built):
    history.supply(source, in_service=False)  # the register may be written up long afterwards
