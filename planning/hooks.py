"""The repair list follows the defects, and shows on an asset's page."""

from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core import log_words, navigation, panels, parameters
from inspections.services import conditions
from planning import queries
from planning.models import Price
from planning.services import needs
from planning.treatments import treatment_choices

SHOWN = 10


@receiver(conditions.refreshed)
def _follow_the_defects(asset_ids: Sequence[int], **kwargs: Any) -> None:
    needs.follow(asset_ids)


@receiver(parameters.changed)
def _follow_the_settings(**kwargs: Any) -> None:
    needs.bring_up_to_date()  # a scheme's bands decide a grade's colour, and so its treatment


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    listed = queries.repairs_of(asset)
    context = {"query": asset.list_query, "repairs": listed[:SHOWN], "backlog": listed.backlog}
    return context if listed else None


navigation.add(navigation.MenuEntry(40, _("Repairs"), "planning:repairs"))
navigation.add(
    navigation.MenuEntry(42, _("Price book"), "planning:prices", under="planning:repairs")
)
panels.add("asset-end", panels.Panel(10, "planning/top_repairs.html", _of_asset))
log_words.titled_with(Price, treatment_choices)
