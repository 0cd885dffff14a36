"""The register's own part of an asset's timeline."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.history import Event
from assets.models import STATUS_FIELDS, Asset
from core import changes
from core.models import Change

_LOG_LINES = 1000  # older edits are left to the change log
_NAMED = 5


def built(asset: Asset) -> Iterator[Event]:
    for year, text in ((asset.year_built, _("Built")), (asset.design_year, _("Designed"))):
        if year:
            yield Event(dt.date(year, 1, 1), text, year_only=True)


def status_changes(asset: Asset) -> Iterator[Event]:
    for change in asset.status_changes.select_related("made_by"):
        backdated = change.date != timezone.localdate(change.made_at)
        when = change.date if backdated else change.made_at
        yield Event(when, f"{change} · {change.reason}", by=str(change.made_by or ""))


def attachments(asset: Asset) -> Iterator[Event]:
    """One event for the files that one person added, or removed, in a day."""
    added, removed = defaultdict(list), defaultdict(list)
    for each in asset.attachments.select_related("uploaded_by", "removed_by"):
        added[timezone.localdate(each.uploaded_at), each.uploaded_by].append(each)
        if each.removed_at:
            removed[timezone.localdate(each.removed_at), each.removed_by].append(each)
    listing = f"{reverse('assets:attachments')}?{asset.list_query}"
    for (_day, user), files in added.items():
        text = _("Attached: %(names)s") % {"names": _some([each.name for each in files])}
        yield Event(files[0].uploaded_at, text, listing, by=str(user or ""))
    for (_day, user), files in removed.items():
        text = _("Attachment removed: %(names)s") % {"names": _some([each.name for each in files])}
        times: Any = (each.removed_at for each in files)
        yield Event(max(times), text, by=str(user or ""))


def edits(asset: Asset) -> Iterator[Event]:
    """One event for each kind of edit that one person made in a day."""
    log = Change.objects.filter(
        filed_under=changes.key(asset), record__regex=r"^assets\.(asset|unit|component):"
    )
    days: defaultdict[tuple, list[tuple[Change, list[str]]]] = defaultdict(list)
    for line in log[:_LOG_LINES]:
        wording, names = _described(line)
        if names:
            days[timezone.localdate(line.at), line.username, wording].append((line, names))
    url = f"{reverse('core:changes')}?{urlencode({'filed_under': changes.key(asset)})}"
    for (_day, username, wording), lines in days.items():
        names = [*dict.fromkeys(name for _line, some in reversed(lines) for name in some)]
        yield Event(lines[0][0].at, wording % {"names": _some(names)}, url, by=username)


def _described(line: Change) -> tuple[str, list[str]]:
    if line.record != line.filed_under:
        wordings: dict[str, str] = {
            Change.Event.CREATED: _("Added to the register: %(names)s"),
            Change.Event.DELETED: _("Taken out of the register: %(names)s"),
        }
        return wordings.get(line.event, _("Edited: %(names)s")), [line.label]
    if line.event == Change.Event.CREATED:
        return _("Registered as %(names)s"), [line.label]
    labels = (
        str(field.verbose_name)
        for field in Asset._meta.concrete_fields
        if field.name in line.after and field.name not in STATUS_FIELDS
    )
    return _("Facts changed: %(names)s"), list(labels)


def _some(names: list[str]) -> str:
    listed = ", ".join(names[:_NAMED])
    if len(names) <= _NAMED:
        return listed
    return _("%(names)s and %(count)d more") % {"names": listed, "count": len(names) - _NAMED}
