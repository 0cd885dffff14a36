"""Earthquakes in the menu and on tablets, a site's threshold, and word of a feed that is down."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import log_words, navigation, panels
from core.access import Action, may, may_somewhere
from core.log_words import DEFAULT, Words
from core.models import Change, Site
from inspections.alerts.models import Alert
from inspections.field import magnitudes
from inspections.schedule.choices import Reason
from inspections.schedule.models import Assignment
from seismic.events import queries
from seismic.events.models import Response, Threshold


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


def _credit(model: log_words.Kind, is_ours: Callable[[Change], bool]) -> None:
    ours = _("the response to an earthquake")
    log_words.credit(model, lambda line: ours if is_ours(line) else None)


def _is_dispatch(line: Change) -> bool:
    """With no user, only `dispatch` assigns for an earthquake or changes the order alone."""
    return line.after.get("reason") == Reason.EARTHQUAKE or line.after.keys() == {"priority"}


_credit(Assignment, _is_dispatch)
_credit(
    Alert,
    lambda line: line.after.get("kind") == Alert.Kind.EARTHQUAKE and "observed_on" in line.after,
)
_credit(Response, lambda line: "assigned_at" in line.after)
log_words.describe(Threshold, pga_g=Words(blank=DEFAULT))
