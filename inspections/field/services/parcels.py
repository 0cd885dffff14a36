"""The file to which a tablet saves its unsent work, for when it cannot reach the server.

It is JSON Lines: a header, then each survey, then each photo in Base64. Every line stands alone,
so all that is whole of a damaged file still loads.
"""

import base64
import json
from dataclasses import dataclass, field
from typing import IO, Any
from uuid import UUID

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils.translation import gettext as _

from core.access import Action, Actor, require_somewhere
from inspections.field.models import Arrival
from inspections.field.services import arrivals, photos

NAME, VERSION = "caisson-field", 1


@dataclass
class Unpacked:
    arrivals: list[Arrival] = field(default_factory=list)
    photos: int = 0
    problems: list[str] = field(default_factory=list)


def unpack(actor: Actor, file: IO[bytes]) -> Unpacked:
    require_somewhere(actor, Action.RECORD)
    longest = 2 * settings.MAX_UPLOAD_BYTES
    expected, found = _header(file.readline(1000)), Unpacked()
    lines = (line for line in iter(lambda: file.readline(longest), b"") if line.strip())
    count = 0
    for count, line in enumerate(lines, 1):
        try:
            _take(actor, json.loads(line), found)
        except ValidationError as error:
            found.problems.append(f"{_('Line')} {count + 1}: {' '.join(error.messages)}")
        except (ValueError, KeyError, TypeError, AttributeError):
            found.problems.append(f"{_('Line')} {count + 1}: {_('It is damaged.')}")
    if count < expected:
        cause = _("The file is cut short: it has %(count)d of %(all)d items. Save it again.")
        found.problems.append(cause % {"count": count, "all": expected})
    return found


def _header(line: bytes) -> int:
    try:
        header = json.loads(line)
        name, version, items = header["format"], int(header["version"]), int(header["items"])
    except (ValueError, KeyError, TypeError):
        name = None
    if name != NAME:
        raise ValidationError({"file": _("This file was not saved by the field app.")})
    if version > VERSION:
        raise ValidationError({"file": _("This file is from a later version of Caisson.")})
    return items


def _take(actor: Actor, item: Any, found: Unpacked) -> None:
    if "survey" in item:
        found.arrivals.append(arrivals.receive(actor, json.dumps(item["survey"]).encode()))
        return
    photo = item["photo"]
    file = ContentFile(base64.b64decode(photo["content"], validate=True), str(photo["name"]))
    photos.receive(actor, UUID(photo["survey_id"]), UUID(photo["id"]), file, int(photo["size"]))
    found.photos += 1
