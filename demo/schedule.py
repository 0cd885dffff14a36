"""A few assignments at the made-up port."""

from collections.abc import Mapping
from datetime import timedelta

from django.utils import timezone

from core.models import Site, User
from inspections.schedule.models import Assignment
from inspections.schedule.services import assignments

# asset, days until it is due, whether it names the inspector, what is asked
_ASSIGNMENTS = (
    ("NBW", 2, True, {"kind": "special", "reason": "typhoon", "event": "模擬颱風", "priority": 1}),
    ("P1", -3, True, {"kind": "routine", "note": "留意 B02 梁裂縫 Watch the crack in B02"}),
    ("P3", 30, False, {"kind": "periodic"}),
)


def install(sites: Mapping[str, Site]) -> None:
    if (site := sites.get("SYN")) is None:
        return
    today = timezone.localdate()
    inspector, manager = (User.objects.get(username=name) for name in ("inspector", "manager"))
    asked = [
        Assignment(
            asset=site.assets.get(code=code),
            inspector=inspector if named else None,
            counts_from=today - timedelta(10 if days < 0 else 0),
            due_on=today + timedelta(days),
            **facts,
        )
        for code, days, named, facts in _ASSIGNMENTS
    ]
    assignments.assign(manager, asked)
