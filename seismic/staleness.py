"""Whether a result still describes the register.

A site's stamp is a number that rises with every change to what its assessments rest on. A run reads
it before it reads anything else, so a change that the run missed always shows as a difference.
Times could not promise that: a change is made before it is committed.
"""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import Count, F, Sum
from django.utils import timezone

from assets.models import Asset
from core.changes import BATCH
from core.models import Setting, Site
from seismic.models import Revision

#: Groups of settings whose keys begin so bear on every result.
SETTINGS_PREFIX = "seismic-"


def touch(asset_ids: Iterable[int]) -> None:
    """Mark these assets' results stale. Call it in the transaction that changes their inputs."""
    ids, now = sorted(set(asset_ids)), timezone.now()
    for start in range(0, len(ids), BATCH):
        batch = ids[start : start + BATCH]
        owners = Asset.objects.filter(pk__in=batch).order_by("pk").values_list("pk", "site")
        first = [Revision(asset_id=asset, site_id=site) for asset, site in owners]
        Revision.objects.bulk_create(first, ignore_conflicts=True)
        Revision.objects.filter(asset__in=batch).update(number=F("number") + 1, changed_at=now)


def stamps(sites: Iterable[Site]) -> dict[int, int]:
    """By the site's id."""
    ids = [site.pk for site in sites]
    settings = Setting.objects.filter(group__startswith=SETTINGS_PREFIX)
    found = dict.fromkeys(ids, sum(settings.values_list("version", flat=True)))
    assets = (
        Asset.objects.filter(site__in=ids).order_by().values_list("site").annotate(n=Count("*"))
    )
    edits = Revision.objects.filter(site__in=ids).values_list("site").annotate(n=Sum("number"))
    for site, count in assets.union(edits, all=True):
        found[site] += int(count)
    return found


def changed_since(read_at: datetime, sites: Iterable[Site]) -> set[int]:
    """Ids of the assets that have changed since a run read the register."""
    changed = Revision.objects.filter(site__in=sites, changed_at__gte=read_at)
    return set(changed.values_list("asset", flat=True))
