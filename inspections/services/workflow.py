"""An inspection's way from draft to approved. Each step takes the inspection as its user saw it."""

from collections.abc import Callable, Iterable, Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from core import changes
from core.access import Action, Actor, may, require, user_of
from core.errors import Conflict
from core.models import Change
from inspections.choices import EDITABLE, Status
from inspections.models import Finding, Inspection, Photo
from inspections.services import conditions

#: Sent, in the transaction, with `actor` and `inspections`, once their status has changed and their
#: findings are stored: submitted, returned, approved. A file's inspections come in one call.
status_changed = Signal()
#: Sent, in the transaction, with `actor` and `inspection`, just before a draft is deleted.
discarding = Signal()


def may_edit(actor: Actor, inspection: Inspection) -> bool:
    """Its author may, and so may the site's managers."""
    site_id = inspection.asset.site_id
    own = inspection.recorded_by_id is not None and inspection.recorded_by == actor
    return may(actor, Action.RECORD if own else Action.APPROVE, site_id)


def is_own_work(actor: Actor, inspection: Inspection) -> bool:
    """Whether approving it would be approving one's own work at a site that forbids that."""
    user = user_of(actor)
    authors = (inspection.recorded_by_id, inspection.submitted_by_id)
    return user is not None and user.pk in authors and not inspection.asset.site.self_approval


@transaction.atomic
def save_draft(actor: Actor, inspection: Inspection) -> Inspection:
    """Start an inspection, or change the date, kind, scope or notes of one not yet submitted."""
    if inspection.pk:
        stored = hold_for_editing(actor, inspection)
        if (stored.asset_id, stored.scheme) != (inspection.asset_id, inspection.scheme):
            raise ValidationError(_("An inspection keeps its asset and its scheme."))
    else:
        require(actor, Action.RECORD, inspection.asset.site_id)
        conditions.lock_assets([inspection.asset_id])
        inspection.recorded_by = user_of(actor)
    inspection.full_clean(validate_constraints=False)
    same_day = Inspection.objects.filter(
        asset=inspection.asset, date=inspection.date, kind=inspection.kind, scheme=inspection.scheme
    )
    if same_day.exclude(series=inspection.series).exclude(status=Status.SUPERSEDED).exists():
        cause = _("This asset already has such an inspection on this date. Open or revise it.")
        raise ValidationError({"date": cause})
    return changes.save(actor, inspection)


@transaction.atomic
def discard(actor: Actor, inspection: Inspection) -> None:
    """Delete a draft. The change log keeps what it held."""
    hold_for_editing(actor, inspection)
    discarding.send(Inspection, actor=actor, inspection=inspection)
    for photo in inspection.photos.all():
        changes.delete(actor, photo)
    for finding in inspection.findings.select_related("component__unit__asset__site"):
        changes.delete(actor, finding)
    changes.delete(actor, inspection)


@transaction.atomic
def submit(actor: Actor, inspection: Inspection) -> Inspection:
    hold_for_editing(actor, inspection)
    inspection.status, inspection.submitted_by = Status.SUBMITTED, user_of(actor)
    changes.save(actor, inspection, event=Change.Event.SUBMITTED)
    announce(actor, [inspection])
    return inspection


@transaction.atomic
def approve(actor: Actor, inspection: Inspection, comment: str = "") -> Inspection:
    require(actor, Action.APPROVE, inspection.asset.site_id)
    hold(inspection, [Status.SUBMITTED])
    if is_own_work(actor, inspection):
        raise PermissionDenied(_("At this site nobody approves their own inspection."))
    mark_reviewed(actor, inspection, Status.APPROVED, comment)
    changes.save(actor, inspection, event=Change.Event.APPROVED)
    supersede(actor, earlier_revisions(inspection))
    conditions.refresh([inspection.asset_id])
    announce(actor, [inspection])
    return inspection


@transaction.atomic
def send_back(actor: Actor, inspection: Inspection, comment: str) -> Inspection:
    require(actor, Action.APPROVE, inspection.asset.site_id)
    hold(inspection, [Status.SUBMITTED])
    if not comment.strip():
        raise ValidationError({"comment": _("Say what the inspector should change.")})
    mark_reviewed(actor, inspection, Status.RETURNED, comment)
    changes.save(actor, inspection, event=Change.Event.RETURNED)
    announce(actor, [inspection])
    return inspection


@transaction.atomic
def revise(actor: Actor, inspection: Inspection) -> Inspection:
    """Start a correction: a draft copy. The approved one counts until the copy is approved."""
    require(actor, Action.RECORD, inspection.asset.site_id)
    hold(inspection, [Status.APPROVED])
    if Inspection.objects.filter(series=inspection.series, revision__gt=inspection.revision):
        raise Conflict(_("A revision of this inspection is already under way."))
    kept = ("asset", "date", "kind", "scope", "scheme", "notes", "series")
    draft = Inspection(**{name: getattr(inspection, name) for name in kept})
    draft.revision, draft.recorded_by = inspection.revision + 1, user_of(actor)
    changes.save(actor, draft)
    copies = list(inspection.findings.all())
    for copy in copies:
        copy.pk, copy.inspection, copy.version = None, draft, 1
    Finding.objects.bulk_create(copies, batch_size=changes.BATCH)
    carry_photos(inspection, draft)
    return draft


def carry_photos(earlier: Inspection, revision: Inspection) -> None:
    """Give a new revision the photos. One whose finding is gone stays, as one of the whole."""
    photos = list(earlier.photos.select_related("finding"))
    now = {each.reference: each for each in revision.findings.all()} if photos else {}
    for photo in photos:
        photo.finding = now.get(photo.finding.reference) if photo.finding else None
        photo.pk, photo.inspection, photo.version = None, revision, 1
    Photo.objects.bulk_create(photos, batch_size=changes.BATCH)


#: The steps by name, for the pages and the API. Each takes (actor, inspection, comment).
STEPS: dict[str, Callable[[Actor, Inspection, str], Inspection | None]] = {
    "submit": lambda actor, inspection, _comment: submit(actor, inspection),
    "approve": approve,
    "return": send_back,
    "revise": lambda actor, inspection, _comment: revise(actor, inspection),
    "discard": lambda actor, inspection, _comment: discard(actor, inspection),
}


def announce(actor: Actor, inspections: Sequence[Inspection]) -> None:
    status_changed.send(Inspection, actor=actor, inspections=inspections)


def require_author(actor: Actor, inspection: Inspection) -> None:
    if not may_edit(actor, inspection):
        raise PermissionDenied(_("Only its author or a manager can change an inspection."))


def hold_for_editing(actor: Actor, inspection: Inspection) -> Inspection:
    require_author(actor, inspection)
    return hold(inspection, EDITABLE)


def mark_reviewed(actor: Actor, inspection: Inspection, status: Status, comment: str = "") -> None:
    inspection.status, inspection.review_comment = status, comment
    inspection.reviewed_by, inspection.reviewed_at = user_of(actor), timezone.now()


def earlier_revisions(inspection: Inspection) -> Iterable[Inspection]:
    earlier = Inspection.objects.filter(series=inspection.series, revision__lt=inspection.revision)
    return earlier.exclude(status=Status.SUPERSEDED)


def supersede(actor: Actor, inspections: Iterable[Inspection]) -> None:
    for inspection in inspections:
        inspection.status = Status.SUPERSEDED
        changes.save(actor, inspection, event=Change.Event.SUPERSEDED)


def hold(inspection: Inspection, statuses: Sequence[Status]) -> Inspection:
    conditions.lock_assets([inspection.asset_id])
    stored = changes.lock(inspection)
    if stored.status not in statuses:
        cause = _("That cannot be done: this inspection is now “%(status)s”.")
        raise Conflict(cause % {"status": stored.get_status_display()})
    return stored
