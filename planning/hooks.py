from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core import navigation, panels
from planning import queries


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    defects = queries.ranked_repairs().filter(asset=asset)
    repairs = list(queries.priced(defects[:10]))
    context = {"query": asset.list_query, "repairs": repairs, "backlog": queries.backlog(defects)}
    return context if repairs else None


navigation.add(navigation.MenuEntry(40, _("Repairs"), "planning:repairs"))
panels.add("asset-end", panels.Panel(10, "planning/top_repairs.html", _of_asset))
