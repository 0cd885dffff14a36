"""Photos travel apart from their survey, in either order, and are attached once both are here."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes, uploads
from core.access import Action, Actor, may, require_somewhere
from core.models import User
from inspections.choices import Status
from inspections.field.documents import SentPhotoSerializer
from inspections.field.models import ArrivedPhoto, FieldSurvey
from inspections.models import Inspection, Photo
from inspections.services import conditions

_OF_THE_FILE = [*(each.name for each in fields(uploads.Received)), "uploaded_by", "uploaded_at"]


def receive(actor: Actor, survey_id: UUID, reference: UUID, file: File, size: int) -> ArrivedPhoto:
    """`size` is what the device has. A photo of another size was cut short, and is refused."""
    require_somewhere(actor, Action.RECORD)
    if file.size != size:
        cause = _("Only %(got)d of its %(size)d bytes arrived. Send it again.")
        raise ValidationError({"file": cause % {"got": file.size, "size": size}})
    facts = uploads.receive(file).fields(actor)
    # One transaction: once it is recorded, receipts say so, and the device never sends it again.
    with transaction.atomic():
        survey = FieldSurvey.objects.select_for_update().get_or_create(pk=survey_id)[0]
        key = {"survey": survey, "reference": reference, "digest": facts.pop("digest")}
        photo = ArrivedPhoto.objects.get_or_create(**key, defaults=facts)[0]
        attach(actor, survey, reference)
    return photo


def attach(actor: Actor, survey: FieldSurvey, only: UUID | None = None) -> None:
    """Give the survey's inspection the photos that it lists and lacks.

    One that comes after the approval is attached all the same: it was part of what was submitted.
    """
    if survey.applied is None or survey.applied.asset_id is None:
        return
    conditions.lock_assets([survey.applied.asset_id])
    if not (here := arrived(survey, only=only)):
        return
    listed = {each["id"]: each for each in manifest(survey)}
    for inspection in survey.revisions().exclude(status=Status.SUPERSEDED):
        findings = dict(inspection.findings.values_list("reference", "pk"))
        has: set[tuple[int | None, str]] = set(
            inspection.photos.values_list("finding_id", "digest")
        )
        new = []
        for photo in here:
            told = listed.get(photo.reference)
            if told is None:
                continue
            finding_id = findings.get(str(told.get("finding_id")))
            if (finding_id, photo.digest) not in has:
                has.add((finding_id, photo.digest))
                new.append((_photo(photo, told, inspection, finding_id), None))
        changes.save_all(actor, new, source="")


def arrived(
    survey: FieldSurvey, sender: User | None = None, only: UUID | None = None
) -> list[ArrivedPhoto]:
    """The photos that count: from those who may record at its site, and from `sender`."""
    photos = survey.photos.prefetch_related("uploaded_by")
    return [
        photo
        for photo in (photos.filter(reference=only) if only else photos)
        if photo.uploaded_by is None
        or photo.uploaded_by == sender
        or may(photo.uploaded_by, Action.RECORD, survey.site_id)
    ]


def drop_unlisted(actor: Actor, survey: FieldSurvey, inspection: Inspection) -> None:
    """Take off the photos that the inspector has since removed. The survey keeps their files."""
    listed = {each["id"] for each in manifest(survey)}
    gone = survey.photos.exclude(
        digest__in=survey.photos.filter(reference__in=listed).values("digest")
    )
    for photo in inspection.photos.filter(digest__in=gone.values("digest")):
        changes.delete(actor, photo)


def manifest(survey: FieldSurvey) -> Iterator[dict[str, Any]]:
    for entry in survey.applied.listed("photos") if survey.applied else ():
        if (sent := SentPhotoSerializer(data=entry)).is_valid():
            yield sent.validated_data


def _photo(
    source: ArrivedPhoto, told: dict[str, Any], inspection: Inspection, finding_id: int | None
) -> Photo:
    photo = Photo(inspection=inspection, finding_id=finding_id, caption=told.get("caption", ""))
    for name in _OF_THE_FILE:
        setattr(photo, name, getattr(source, name))
    photo.taken_at = photo.taken_at or told.get("taken_at")
    if photo.lon is None and None not in (told.get("lon"), told.get("lat")):
        photo.lon, photo.lat = told["lon"], told["lat"]
    return photo
