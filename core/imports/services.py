"""Keeping a file that was sent, and checking or loading it: at once or, if large, in a job."""

import logging
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from datetime import timedelta
from pathlib import PureWindowsPath
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import F, QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from core import jobs
from core.access import Action, granted_sites, is_administrator, require_somewhere
from core.errors import Conflict
from core.imports import outcomes
from core.imports.models import ColumnMapping, Import
from core.models import Site, User
from core.tables import limits
from core.tables.header import KeptMapping
from core.tables.loading import Load
from core.tables.report import Report, UnreadableFile
from core.text import fold, tidy

logger = logging.getLogger(__name__)

KEPT_FOR = timedelta(days=7)
LARGE_BYTES = 256 * 1024  # a few thousand rows, which take a second or two


def imports_of(user: Any) -> QuerySet[Import]:
    return _current().filter(user=user)


def readable(user: Any, uuid: Any) -> Import:
    """A file may hold the rows of any site, so only its sender and administrators see it."""
    if is_administrator(user):
        return get_object_or_404(_current(), uuid=uuid)
    record = get_object_or_404(imports_of(user), uuid=uuid)
    require_somewhere(user, record.loader.action)
    return record


def receive(
    user: Any, kind: str, file: File, options: Mapping[str, Any], *, keep_mapping: bool = False
) -> Import:
    """Store a file, and `start` on it."""
    name = tidy(PureWindowsPath(file.name or "").name)[-255:]
    record = Import(user=user, kind=kind, name=name, size=file.size)
    Load(user, kind, Report(name), options)  # which checks the roles and the options
    _forget_old()
    try:
        limits.check_size(record.size)
        default_storage.save(record.path, file)
    except UnreadableFile as error:
        raise ValidationError({"file": error.cause}) from error
    except OSError as error:
        logger.exception("A file to load could not be stored")
        cause = _("The server could not store “%(name)s”: its disk may be full. Keep your copy.")
        raise ValidationError({"file": cause % {"name": name}}) from error
    record.save()
    return start(user, record, options, keep_mapping=keep_mapping)


def start(
    user: Any, record: Import, options: Mapping[str, Any], *, keep_mapping: bool = False
) -> Import:
    """Check the file, and load it unless the options say `dry_run`."""
    _require_sender(user, record)
    load = Load(user, record.kind, Report(record.name), options)
    with transaction.atomic():
        row = Import.objects.filter(pk=record.pk)
        row.update(turn=F("turn") + 1)  # first, so that the row is held
        record = row.defer("positions", "bad_rows").get()
        if record.job and not record.job.is_finished:
            raise Conflict(_("This file is being checked or loaded. Wait for that, or cancel it."))
        record.options = {**options}
        if "mapping" in options:
            record.options["mapping"] = load.options["mapping"]
        record.job = None
        if record.loader.is_table() and record.size > LARGE_BYTES:
            action = record.loader.action
            sites = Site.objects.filter(pk__in=granted_sites(user, action))
            inputs = {"kind": record.kind, "dry_run": load.options["dry_run"]}
            inputs |= {"keep_mapping": keep_mapping}
            record.job = jobs.create(user, job_kind(action), inputs, sites)
            jobs.send(record.job)
        row.update(options=record.options, job=record.job, outcome=None, positions=[], bad_rows=[])
    if record.job is None:
        _run(record, keep_mapping, lambda _done: None, transaction.atomic)
    return _current().get(pk=record.pk)


def job_kind(action: Action) -> str:
    """There is one for each action, since that decides who may cancel it."""
    return f"load_{action}"


def work(attempt: jobs.Attempt) -> None:
    record = _current().filter(job=attempt.job).first()
    if record is None:
        raise ValidationError(_gone())
    try:
        keep_mapping = attempt.job.inputs["keep_mapping"]
        _run(record, keep_mapping, attempt.report, lambda: attempt.finishing({}))
    except PermissionDenied as error:  # a role was taken away while the job waited
        raise ValidationError(str(error)) from error


def forget_mapping(user: Any, pk: Any) -> ColumnMapping:
    mapping = get_object_or_404(ColumnMapping, pk=pk, user=user.pk)
    mapping.delete()
    return mapping


def is_mapping_kept(record: Import) -> bool:
    """Whether its corrections are those that its sender keeps for these headings."""
    headings, mapping = _corrections(record.shown_columns())
    kept = ColumnMapping.objects.filter(user=record.user_id, kind=record.kind)
    return bool(mapping) and (headings, mapping) in kept.values_list("headings", "mapping")


def _run(
    record: Import,
    keep_mapping: bool,
    advance: Callable[[int], None],
    finishing: Callable[[], AbstractContextManager[Any]],
) -> None:
    """The records and the report of them are committed together, and by one attempt only."""
    mappings = ColumnMapping.objects.filter(user=record.user, kind=record.kind)
    kept = [KeptMapping(each.headings, each.mapping) for each in mappings]
    report = Report(record.name, advance=advance)
    load = Load(record.user, record.kind, report, record.options, kept)
    advance(5)
    try:
        with default_storage.open(record.path) as file:
            load.check(file)
    except FileNotFoundError as error:
        raise ValidationError(_gone()) from error
    found = outcomes.of_check(load)
    advance(70)
    with finishing():
        row = Import.objects.filter(pk=record.pk, turn=record.turn)
        if row.update(**found):
            load.save()
            row.update(outcome=outcomes.verdict(report) | found["outcome"])
            if keep_mapping:
                _keep_mapping(record, found["outcome"]["columns"], mappings)


def _keep_mapping(
    record: Import, columns: list[dict[str, Any]], mappings: QuerySet[ColumnMapping]
) -> None:
    headings, mapping = _corrections(columns)
    if headings and mapping:
        mappings.filter(pk__in=[m.pk for m in mappings if m.headings == headings]).delete()
        mappings.create(
            user=record.user, kind=record.kind, name=record.name, headings=headings, mapping=mapping
        )


def _corrections(columns: list[dict[str, Any]]) -> tuple[list[str], dict[str, str]]:
    headings = sorted({fold(column["text"]) for column in columns} - {""})
    return headings, {c["heading"]: target(c["column"], c["unit"]) for c in columns if c["mapped"]}


def target(column: str, unit: str) -> str:
    """What a mapping maps a heading to."""
    return f"{column} ({unit})" if column and unit else column


def _current() -> QuerySet[Import]:
    recent = Import.objects.filter(created_at__gt=timezone.now() - KEPT_FOR)
    return recent.defer("positions", "bad_rows").select_related("job", "user")


def _forget_old() -> None:
    for record in Import.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).only("uuid"):
        default_storage.delete(record.path)
        record.delete()


def _require_sender(user: User, record: Import) -> None:
    if record.user_id != user.pk:
        raise PermissionDenied(_("Only the user who sent this file can do that."))
    require_somewhere(user, record.loader.action)


def _gone() -> str:
    return _("The file is no longer on the server. Send it again.")
