"""Checking ShakeMaps, and keeping them under their hash so that a run can be repeated."""

import hashlib
import logging

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.translation import gettext_lazy as _

from seismic.methods import shakemap
from seismic.methods.shakemap import Fault, ShakeMap

logger = logging.getLogger(__name__)

_CAUSES = {
    Fault.TOO_LARGE: _("The grid is larger than %(limit)d MB."),
    Fault.BAD_ARCHIVE: _("The zip archive is damaged, or does not hold one grid.xml."),
    Fault.ENTITIES: _("XML with entities is refused. A ShakeMap has none."),
    Fault.NOT_XML: _("Line %(line)d is not well-formed XML. Use the ShakeMap's grid.xml."),
    Fault.CUT_OFF: _("The file is cut off at line %(line)d. Download it again."),
    Fault.NOT_A_GRID: _("It has no “%(element)s” element. Use the ShakeMap's grid.xml."),
    Fault.BAD_ATTRIBUTE: _("In “%(element)s”, %(attribute)s is missing or cannot be “%(text)s”."),
    Fault.NO_COLUMN: _("The grid needs exactly one %(column)s column."),
    Fault.BAD_UNIT: _("The unit of %(column)s is “%(text)s”. Use per cent of g, g or ln(g)."),
    Fault.ROW_COUNT: _(
        "The grid has %(found)d rows where its header says %(expected)d. It may be cut off."
    ),
    Fault.BAD_ROW: _("Row %(row)d of the grid is not %(expected)d numbers."),
    Fault.MISPLACED_ROW: _("Row %(row)d of the grid is off the grid's points, or repeats one."),
    Fault.BAD_VALUE: _("In row %(row)d of the grid, %(column)s cannot be %(text)s."),
}


def check(content: bytes) -> ShakeMap:
    """The map, if Caisson can use it. Nothing is stored."""
    if not content.strip():
        raise ValidationError(_("The file is empty."))
    try:
        grid = shakemap.read(content)
    except shakemap.Unreadable as error:
        raise ValidationError(_CAUSES[error.fault] % error.facts) from error
    if not 4 <= grid.magnitude <= 9:
        cause = _("The magnitude must be from 4 to 9, and is %(magnitude)g.")
        raise ValidationError(cause % {"magnitude": grid.magnitude})
    return grid


def store(content: bytes, name: str) -> tuple[str, ShakeMap]:
    """Check and keep a file. Return its digest, by which `stored` finds it, and the map."""
    try:
        grid = check(content)
    except ValidationError as error:
        raise ValidationError(f"{name}: {error.messages[0]}") from error
    return keep(content), grid


def keep(content: bytes) -> str:
    """Store a file that has been checked. Return its digest."""
    digest = hashlib.sha256(content).hexdigest()
    try:
        if not default_storage.exists(_path(digest)):
            default_storage.save(_path(digest), ContentFile(content))
    except OSError as error:
        logger.exception("A ShakeMap could not be stored")
        cause = _("The server could not store the ShakeMap: its disk may be full.")
        raise ValidationError(cause, code="not_stored") from error
    return digest


def stored(digest: str) -> ShakeMap:
    try:
        with default_storage.open(_path(digest)) as file:
            return shakemap.read(file.read())
    except OSError as error:
        cause = _("The stored ShakeMap is missing. Load its file again.")
        raise ValidationError(cause) from error


def _path(digest: str) -> str:
    return f"shakemaps/{digest[:2]}/{digest}"
