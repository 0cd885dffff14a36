from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from core import navigation, panels
from core.models import Site
from core.navigation import MenuEntry


def _of_bridge(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    from planning.retrofits import queries  # here, so that commands start without it

    if asset.kind != Kind.BRIDGE or asset.retired_on:
        return None
    # All the user's sites, since their figures are those that the other pages have remembered.
    found = queries.of_bridge(Site.objects.visible_to(request.user), asset)
    return {"asset": asset, "candidate": found} if found.cost else None


navigation.add(MenuEntry(44, _("Retrofits"), "retrofits:list", under="planning:repairs"))
navigation.add(MenuEntry(54, _("Priorities"), "retrofits:priorities", under="seismic:scenarios"))
panels.add("asset-end", panels.Panel(40, "retrofits/asset_panel.html", _of_bridge))
