"""What a manager does: set the threshold, assess again, and send inspectors out by hand."""

from collections.abc import Iterable, Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes, jobs
from core.access import Action, Actor, require
from core.errors import Conflict
from core.models import Job, Site
from seismic.events.models import Event, Threshold

JOB = "earthquake"


@transaction.atomic
def save_threshold(actor: Actor, site: Site, pga_g: float | None, seen: int | None) -> Threshold:
    """`seen` is the version that the editor saw: 0 if the site had set none."""
    require(actor, Action.ASSIGN, site.pk)
    hold([site.pk])
    threshold = Threshold.objects.filter(site=site).first() or Threshold(site_id=site.pk, version=0)
    if threshold.pga_g == pga_g:
        return threshold
    if seen not in (None, threshold.version):
        raise Conflict
    threshold.pga_g, threshold.version = pga_g, threshold.version or 1
    return changes.save(actor, threshold)


@transaction.atomic
def assess_again(
    actor: Actor, event: Event, sites: Sequence[Site] = (), *, assign: bool = False
) -> Job:
    """Rank all the event's sites that the actor manages, by today's register and thresholds.

    With `assign`, inspectors then go out at `sites`, or at all of them if none is named.
    """
    theirs = event.responses.filter(site__in=Site.objects.visible_to(actor, Action.ASSESS))
    site_ids = set(theirs.values_list("site", flat=True))
    if not site_ids:
        raise PermissionDenied(_("Your roles at this site do not allow that."))
    chosen = {site.pk for site in sites} or site_ids
    for site_id in chosen:
        require(actor, Action.ASSIGN if assign else Action.ASSESS, site_id)
    if stray := [site.code for site in sites if site.pk not in site_ids]:
        cause = _("No report of this earthquake was loaded for %(site)s.")
        raise ValidationError({"sites": cause % {"site": stray[0]}})
    hold(site_ids)
    responses = list(theirs.filter(site__in=site_ids).select_related("site", "job"))
    for response in responses:
        response.may_assign = (assign and response.site_id in chosen) or response.is_about_to_assign
    waiting = {response.job for response in responses}
    job = waiting.pop() if len(waiting) == 1 else None
    if job is None or job.status != Job.Status.QUEUED:  # else it is the second of two clicks
        job = start_job(actor, event, [each.site for each in responses])
    for response in responses:
        response.job = job
        changes.save(actor, response)
    return job


def start_job(actor: Actor, event: Event, sites: Sequence[Site]) -> Job:
    """One job ranks these sites together. It works on the responses that are given it."""
    job = jobs.create(actor, JOB, {"event": event.pk}, sites)
    jobs.send(job)
    return job


def hold(site_ids: Iterable[int]) -> None:
    """Keep other writers from these sites' responses until the transaction ends."""
    sites = Site.objects.filter(pk__in=list(site_ids)).order_by("pk")
    list(sites.select_for_update(no_key=True).values_list("pk"))
