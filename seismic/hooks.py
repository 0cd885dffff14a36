from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from assets.services import register_changed
from core import navigation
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


navigation.add(navigation.MenuEntry(50, _("Earthquakes"), "seismic:scenarios"))
