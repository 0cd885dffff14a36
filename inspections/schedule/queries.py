from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from assets.choices import Kind
from assets.models import Asset
from core.access import ROLES_THAT_MAY, Action, Actor, granted_sites, is_administrator, user_of
from core.models import Grant, Site, User
from inspections.choices import Status
from inspections.models import Inspection
from inspections.schedule.models import Assignment, Intervals
from ratings.schemes import schemes_for
from ratings.schemes.base import Scheme

_RECORDING = Grant.objects.filter(role__in=ROLES_THAT_MAY[Action.RECORD], user__is_active=True)


def _assignments() -> Any:
    """With `last_scheme`, and `staffed`: someone is named, and may still record at the site."""
    used = Inspection.objects.filter(asset=OuterRef("asset")).exclude(status=Status.SUPERSEDED)
    role = _RECORDING.filter(user=OuterRef("inspector"), site=OuterRef("asset__site"))
    administrator = User.objects.filter(pk=OuterRef("inspector"), is_active=True, is_superuser=True)
    return Assignment.objects.select_related(
        "asset__site", "inspector", "assigned_by", "inspection__recorded_by"
    ).annotate(
        last_scheme=Subquery(used.values("scheme")[:1]),
        staffed=Exists(role) | Exists(administrator),
    )


ASSIGNMENTS = _assignments()


def is_mine(actor: Actor) -> Q:
    """A filter for what is assigned to the user, at sites where they can do it."""
    theirs = Q(inspector=user_of(actor), inspector__isnull=False)
    return theirs if is_administrator(actor) else theirs & _at_their_sites(actor)


def to_do(actor: Actor) -> Any:
    """The user's outstanding assignments, and those that name nobody and that they could take."""
    free = Q(inspector=None) & _at_their_sites(actor)
    return ASSIGNMENTS.outstanding().filter(is_mine(actor) | free)


def _at_their_sites(actor: Actor) -> Q:
    return Q(asset__site__in=granted_sites(actor, Action.RECORD))


def inspectors_of(site_ids: Collection[int]) -> QuerySet[User]:
    """Those who have a recording role at every one of some sites."""
    users = User.objects.order_by("username")
    for site_id in site_ids:
        users = users.filter(pk__in=_RECORDING.filter(site=site_id).values("user"))
    return users


def schemes_on_offer(assignment: Any) -> list[Scheme]:
    """For one of `ASSIGNMENTS`. The first is the one last used on the asset, or the usual one."""
    fitting = schemes_for(assignment.asset.kind)
    return sorted(fitting, key=lambda scheme: scheme.name != assignment.last_scheme)


def intervals_of(sites: Iterable[Site]) -> list[tuple[Site, list[Intervals]]]:
    """For each kind of asset that a site has or has set intervals for. Some are unsaved."""
    sites = list(sites)
    kinds = defaultdict(set)
    present = Asset.objects.in_service().filter(site__in=sites).order_by()
    stored = {(i.site_id, i.asset_kind): i for i in Intervals.objects.filter(site__in=sites)}
    for site_id, kind in (*present.values_list("site", "kind").distinct(), *stored):
        kinds[site_id].add(kind)

    def of(site: Site, kind: str) -> Intervals:
        return stored.get((site.pk, kind)) or Intervals(site=site, asset_kind=kind)

    return [(site, [of(site, k) for k in Kind.values if k in kinds[site.pk]]) for site in sites]
