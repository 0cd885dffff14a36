"""Earthquakes in the menu, and the threshold on a site's page."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import navigation, panels
from core.access import Action, may
from core.models import Site
from seismic.events import queries


def _of_site(request: HttpRequest, site: Site) -> dict[str, Any]:
    return {
        "site": site,
        "threshold": queries.threshold_of(site),
        "unplaced": site.assets.in_service().filter(lon=None).count(),
        "may_edit": may(request.user, Action.ASSIGN, site.pk),
    }


navigation.add(
    navigation.MenuEntry(51, _("After an earthquake"), "events:events", under="seismic:scenarios")
)
panels.add("site", panels.Panel(50, "events/site_panel.html", _of_site))
