"""Keeps the bytes of photos and documents, under their hash. They are never deleted or changed.

A file is stored before the record that names it, and outside its transaction: the worst that a
failure leaves is a file that nothing names.
"""

import hashlib
import logging
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import PureWindowsPath
from typing import Any

from django.conf import settings
from django.core import signing
from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext as _

from core.access import Actor, user_of
from core.models import Upload
from core.tables import limits
from core.text import tidy

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Received:
    """A stored file that no record names yet."""

    name: str
    digest: str
    size: int
    is_picture: bool = False
    taken_at: datetime | None = None
    lon: float | None = None
    lat: float | None = None

    def fields(self, actor: Actor) -> dict[str, Any]:
        """For a new `Upload`: `Photo(finding=finding, **received.fields(actor))`."""
        return asdict(self) | {"uploaded_by": user_of(actor)}

    def receipt(self) -> str:
        """Signed, so that it can go through a form and come back."""
        facts = asdict(self) | {"taken_at": self.taken_at and self.taken_at.isoformat()}
        return signing.dumps(facts, salt=__name__)


def from_receipt(receipt: str, *, picture: bool = False) -> Received:
    try:
        facts = signing.loads(receipt, salt=__name__)
    except signing.BadSignature as error:
        raise ValidationError(_("Choose the file again.")) from error
    if picture and not facts["is_picture"]:
        raise ValidationError(_("Choose the file again."))
    return Received(**facts | {"taken_at": parse_datetime(facts["taken_at"] or "")})


def receive(file: File, *, picture: bool = False) -> Received:
    """Check and store a file. With `picture`, anything else is refused."""
    name = tidy(PureWindowsPath(file.name or "").name)[-255:] or "file"
    if not file.size:
        raise ValidationError(_("“%(name)s” is empty.") % {"name": name})
    if file.size > settings.MAX_UPLOAD_BYTES:
        cause = _("“%(name)s” is larger than %(limit)d MB.")
        raise ValidationError(cause % {"name": name, "limit": settings.MAX_UPLOAD_BYTES // 2**20})
    hashed = hashlib.sha256()
    for chunk in file.chunks():
        hashed.update(chunk)
    digest, shown = hashed.hexdigest(), _as_picture(file, name, required=picture)
    try:
        _keep(_path(digest, "original"), file)
        for rendition, content in shown.renditions.items() if shown else ():
            _keep(_path(digest, rendition), ContentFile(content))
    except OSError as error:
        logger.exception("An upload could not be stored")
        cause = _("The server could not store “%(name)s”: its disk may be full. Keep your copy.")
        raise ValidationError(cause % {"name": name}, code="not_stored") from error
    facts = (True, shown.taken_at, shown.lon, shown.lat) if shown else ()
    return Received(name, digest, file.size, *facts)


def open_file(upload: Upload, rendition: str = "original") -> File:
    """The `original`, or a picture's `preview` or `thumbnail`, which are upright JPEGs."""
    return default_storage.open(_path(upload.digest, rendition))


def _as_picture(file: File, name: str, *, required: bool) -> Any:
    from core import pictures  # the decoders are slow to import

    file.seek(0)
    try:
        return pictures.read(file)
    except pictures.NotAPicture:
        cause = _("“%(name)s” is not a photo. Use JPEG, PNG or HEIC.")
    except pictures.Unreadable:
        cause = _("“%(name)s” is damaged or cut short. Send it again.")
    except pictures.TooLarge:
        cause = _("“%(name)s” has more than %(limit)d million pixels. Send a smaller copy.")
    if required:
        raise ValidationError(cause % {"name": name, "limit": limits.PIXELS // 10**6})
    return None


def _keep(path: str, content: File) -> None:
    if not default_storage.exists(path):
        default_storage.save(path, content)


def _path(digest: str, rendition: str) -> str:
    suffix = "" if rendition == "original" else ".jpg"
    return f"{rendition}s/{digest[:2]}/{digest}{suffix}"
