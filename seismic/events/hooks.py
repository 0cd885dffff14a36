"""Earthquakes in the menu and on tablets, a site's threshold, and word of a feed that is down."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import navigation, panels
from core.access import Action, may, may_somewhere
from core.models import Site
from inspections.field import magnitudes
from seismic.events import queries


def _of_site(request: HttpRequest, site: Site) -> dict[str, Any]:
    return {
        "site": site,
        "threshold": queries.threshold_of(site),
        "unplaced": site.assets.in_service().filter(lon=None).count(),
        "may_edit": may(request.user, Action.ASSIGN, site.pk),
    }


def _feeds_down(request: HttpRequest, record: None) -> dict[str, Any] | None:
    """On the first screen only, so that lists pay no query. No alert can tell of a dead worker."""
    if not (settings.SECRET_EARTHQUAKE_FEEDS and request.path_info == "/"):
        return None
    if not may_somewhere(request.user, Action.ASSESS):
        return None
    from seismic.events import feeds  # here, so that commands start sooner

    down = [each for each in feeds.statuses() if each.is_down]
    return {"feeds": down} if down else None


navigation.add(
    navigation.MenuEntry(51, _("After an earthquake"), "events:events", under="seismic:scenarios")
)
panels.add("site", panels.Panel(50, "events/site_panel.html", _of_site))
panels.add("banner", panels.Panel(15, "events/feeds_down.html", _feeds_down))
magnitudes.add(queries.magnitudes)
