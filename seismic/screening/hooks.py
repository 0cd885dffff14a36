from typing import Any

from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from core import log_words, navigation, panels
from core.log_words import DEFAULT, Words
from inspections.models import Defect
from inspections.services import conditions
from seismic import staleness
from seismic.screening import queries
from seismic.screening.models import ScreeningFacts


@receiver(conditions.refreshed)
def _follow_the_defects(asset_ids: list[int], **kwargs: Any) -> None:
    """A repair closes a crack or a scour hole with no inspection to announce it."""
    defects = Defect.objects.filter(asset__in=asset_ids, asset__kind=Kind.BRIDGE)
    staleness.touch(defects.order_by().values_list("asset", flat=True).distinct())


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    if asset.kind != Kind.BRIDGE:
        return None
    return {"asset": asset, "row": None if asset.retired_on else queries.standing_of(asset)}


navigation.add(
    navigation.MenuEntry(53, _("Screening"), "screening:ranking", under="seismic:scenarios")
)
panels.add("asset", panels.Panel(50, "screening/asset_panel.html", _of_asset))
log_words.describe(
    ScreeningFacts,
    **dict.fromkeys(("rock_pga", "daily_vehicles", "design_zone_pga"), Words(blank=DEFAULT)),
)
