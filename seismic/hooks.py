from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from assets.services import register_changed
from core import navigation, panels
from inspections.choices import Status
from inspections.models import Inspection
from inspections.services import workflow
from seismic import staleness


@receiver(register_changed)
def _follow_the_register(asset_ids: set[int], **kwargs: Any) -> None:
    staleness.touch(asset_ids)


@receiver(workflow.status_changed)
def _follow_the_inspections(inspections: Sequence[Inspection], **kwargs: Any) -> None:
    staleness.touch(each.asset_id for each in inspections if each.status == Status.APPROVED)


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    return {"asset": asset} if asset.kind == Kind.BRIDGE else None


navigation.add(navigation.MenuEntry(50, _("Earthquakes"), "seismic:scenarios", tab=_("Scenarios")))
navigation.add(
    navigation.MenuEntry(52, _("Annual loss"), "seismic:annual", under="seismic:scenarios")
)
panels.add("asset", panels.Panel(60, "seismic/asset_panel.html", _of_asset))
