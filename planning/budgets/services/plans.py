from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import changes, jobs
from core.access import Action, Actor, require, require_somewhere, user_of
from core.errors import Conflict
from core.models import Change, Job, Site
from planning.budgets.choices import JOB, Status, Work
from planning.budgets.models import Allocation, Plan, Solution
from planning.budgets.summary import Summary
from planning.retrofits.parameters import TERMS

EDITABLE = (
    *("name", "start_year", "caps", "account_caps", "site_caps"),
    *("discount_pct", "inflation_pct", "work", "with_indirect"),
)


def usual_rates() -> dict[str, float]:
    """Those of an appraisal."""
    return {f"{name}_pct": TERMS.values()[name] for name in ("discount", "inflation")}


def require_all(actor: Actor, action: Action, sites: Iterable[Site]) -> None:
    for site in sites:
        require(actor, action, site.pk)


def hold(actor: Actor, plan: Plan, action: Action, *statuses: Status) -> Plan:
    """The plan as it is stored, which must have one of these statuses."""
    require_all(actor, action, plan.sites.all())
    stored = changes.lock(plan)
    if stored.status not in statuses:
        cause = _("That cannot be done: this plan is now “%(status)s”.")
        raise Conflict(cause % {"status": stored.get_status_display()})
    return stored


@transaction.atomic
def create(actor: Actor, plan: Plan, sites: Sequence[Site] = ()) -> Plan:
    """Store a draft and queue its solve. With no sites named, it has all that the actor plans."""
    stored = _create(actor, plan, sites)
    if stored is plan:
        jobs.send(_new_job(actor, plan))
    return stored


def run(actor: Actor, plan: Plan, sites: Sequence[Site] = (), **inputs: Any) -> Job:
    """The same draft and job, done in this process."""
    with transaction.atomic():
        job = _new_job(actor, _create(actor, plan, sites), **inputs)
    jobs.run(job.pk)
    job.refresh_from_db()
    return job


@transaction.atomic
def change(actor: Actor, plan: Plan, facts: Mapping[str, Any], version: int | None = None) -> Plan:
    """Change a draft, and solve it again if that touches its terms."""
    stored = hold(actor, plan, Action.PLAN, Status.DRAFT)
    before = stored.terms
    for name in facts.keys() & EDITABLE:
        setattr(stored, name, facts[name])
    stored.version = version or stored.version
    _check_site_caps(stored, stored.sites.all())
    changes.save(actor, stored)
    return stored if stored.terms == before else solve(actor, stored)


@transaction.atomic
def solve(actor: Actor, plan: Plan) -> Plan:
    """Queue a solve, unless one of these very terms is under way."""
    stored = hold(actor, plan, Action.PLAN, Status.DRAFT)
    job = stored.job
    if job is None or job.is_finished or job.inputs["version"] != stored.version:
        jobs.send(_new_job(actor, stored))
    return stored


@transaction.atomic
def save(actor: Actor, plan: Plan, solution_id: int | None = None) -> Plan:
    """Fix a draft with its result for good. `solution_id` is the result that the planner saw."""
    stored = hold(actor, plan, Action.PLAN, Status.DRAFT)
    solution = Solution.objects.defer("candidates", "lines").filter(plan=stored).first()
    if solution is None or solution.terms != stored.terms:
        raise Conflict(_("Solve the plan first: it has no result for its present terms."))
    if solution_id not in (None, solution.pk) or (stored.job and not stored.job.is_finished):
        raise Conflict(_("The plan is being solved again, or just was. Look at the new result."))
    summary = Summary(solution)
    Allocation.objects.bulk_create(
        Allocation(
            plan=stored,
            site_id=site.id,
            year=year,
            amount=summary.total(site=site.id, year=year),
            repairs=summary.total(site=site.id, year=year, work=Work.REPAIR),
        )
        for site in summary.sites
        for year in summary.years
    )
    stored.status = Status.SAVED
    return changes.save(actor, stored, event=Change.Event.SUBMITTED)


@transaction.atomic
def approve(actor: Actor, plan: Plan) -> Plan:
    """For its sites and years, it takes the place of any plan that was approved before."""
    stored = hold(actor, plan, Action.APPROVE, Status.SAVED)
    stored.status, stored.approved_by = Status.APPROVED, user_of(actor)
    stored.approved_at = timezone.now()
    return changes.save(actor, stored, event=Change.Event.APPROVED)


@transaction.atomic
def withdraw(actor: Actor, plan: Plan) -> Plan:
    """Take back an approval. The work orders that were made of it stay."""
    stored = hold(actor, plan, Action.APPROVE, Status.APPROVED)
    stored.status, stored.approved_by, stored.approved_at = Status.SAVED, None, None
    return changes.save(actor, stored, event=Change.Event.RETURNED)


def copy(actor: Actor, plan: Plan, reference: UUID | None = None) -> Plan:
    """A new draft with the same terms and decisions, solved from the records as they are now."""
    facts = {name: getattr(plan, name) for name in (*EDITABLE, "currency", "decisions")}
    draft = Plan(**deepcopy(facts))
    draft.name = _("%(name)s (copy)") % {"name": plan.name[:180]}
    draft.reference = reference or draft.reference
    return create(actor, draft, list(plan.sites.all()))


@transaction.atomic
def remove(actor: Actor, plan: Plan) -> None:
    changes.delete(actor, hold(actor, plan, Action.PLAN, Status.DRAFT))


def _create(actor: Actor, plan: Plan, sites: Sequence[Site]) -> Plan:
    require_somewhere(actor, Action.PLAN)
    sites = sites or list(Site.objects.visible_to(actor, Action.PLAN))
    if not sites:
        raise ValidationError(_("There are no sites yet. Load the register, then some candidates."))
    require_all(actor, Action.PLAN, sites)
    if len(currencies := sorted({site.currency for site in sites})) > 1:
        cause = _("A plan has one currency, and these sites have %(currencies)s. Choose fewer.")
        raise ValidationError(cause % {"currencies": ", ".join(currencies)})
    plan.currency, plan.created_by = currencies[0], user_of(actor)
    _check_site_caps(plan, sites)
    plan.full_clean(validate_unique=False)
    try:
        with transaction.atomic():
            plan.save()
    except IntegrityError:
        return _sent_before(actor, plan, sites)
    plan.sites.set(sites)
    changes.line(actor, plan).save()
    return plan


def _sent_before(actor: Actor, plan: Plan, sites: Sequence[Site]) -> Plan:
    """The same reference with the same content is a retry; with other content, a conflict."""
    earlier = Plan.objects.visible_to(actor).filter(reference=plan.reference).first()
    same = earlier and all(getattr(earlier, name) == getattr(plan, name) for name in EDITABLE)
    if not (earlier and same and {*earlier.sites.all()} == {*sites}):
        raise Conflict(_("This reference was sent before, with other content."))
    return earlier


def _check_site_caps(plan: Plan, sites: Iterable[Site]) -> None:
    if plan.site_caps.keys() - {str(site.pk) for site in sites}:
        raise ValidationError({"site_caps": _("A cap is for a site that the plan does not have.")})


def _new_job(actor: Actor, plan: Plan, **inputs: Any) -> Job:
    # Anyone at one of its sites can read a job, so its inputs only point to the plan.
    inputs |= {"plan": plan.pk, "version": plan.version}
    plan.job = job = jobs.create(actor, JOB, inputs, plan.sites.all())
    plan.save(update_fields=["job"])
    return job
