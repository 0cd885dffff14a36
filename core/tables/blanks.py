"""An empty file of each kind of table, with a sheet that explains its columns."""

from django.utils.translation import gettext as _

from core.tables.cells import YES_OR_NO, Choice, Column, Date, Number, Year, as_text
from core.tables.loading import Loader
from core.tables.writer import Sheet


def columns_of(loader: type[Loader]) -> list[Column]:
    return [column for column in loader.columns if not column.export_only]


def sheets(loader: type[Loader]) -> list[Sheet]:
    guide = [
        Column("column", _("Column")),
        Column("heading", _("Heading")),
        Column("required", _("Required"), YES_OR_NO),
        Column("takes", _("What it takes")),
    ]
    rows = [
        {"column": c.name, "heading": str(c.label), "required": c.required, "takes": takes(c)}
        for c in columns_of(loader)
    ]
    return [Sheet(loader.name, columns_of(loader), ()), Sheet(_("Columns"), guide, rows)]


def takes(column: Column) -> str:
    """What a cell may hold, in words."""
    held = column.type
    if isinstance(held, Choice):
        return ", ".join(as_text(label) for label in held.labels.values())
    if isinstance(held, Date):
        return "2014-10-17, 103/10/17"
    if isinstance(held, Year):
        return "2014, 103"
    if isinstance(held, Number) and held.units:
        return _("A number. Its unit may follow: %(units)s") % {"units": ", ".join(held.units)}
    return _("A number") if isinstance(held, Number) else ""
