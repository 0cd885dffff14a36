"""The kinds of file that can be exported."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters import FilterSet

from core.access import Action, Actor, require_somewhere
from core.models import Site
from core.tables import writer
from core.tables.cells import Label
from core.tables.writer import Sheet
from core.text import tidy


@dataclass(frozen=True)
class Selection:
    """Who exports, and the filters of the list that they export."""

    actor: Actor
    filters: Mapping[str, Any]
    as_map: bool = False  # for a GIS file, which may hold more than a table that must load back

    def sites(self) -> QuerySet[Site]:
        """The sites to export. A filter that names no such site is an error, not an empty file."""
        sites = Site.objects.visible_to(self.actor, Action.EXPORT)
        if code := self.filters.get("site"):
            sites = sites.filter(code__iexact=code)
            if not sites:
                cause = _("There is no site “%(site)s” at which you can do this.") % {"site": code}
                raise ValidationError({"site": cause})
        return sites

    def narrow(self, rows: QuerySet, filterset: type[FilterSet]) -> QuerySet:
        """Apply the list's other filters. `site` and `asset` choose which rows are passed in."""
        others = {k: v for k, v in self.filters.items() if k not in ("site", "asset")}
        narrowed = filterset(others, rows)
        if not narrowed.is_valid():
            raise ValidationError(dict(narrowed.errors.as_data()))
        return narrowed.qs


@dataclass(frozen=True)
class Export:
    name: str
    label: Label
    sheets: Callable[[Selection], Sequence[Sheet]]
    has_positions: bool = False  # its first sheet has `lon` and `lat`, so it can be a map

    @property
    def formats(self) -> list[str]:
        return [*writer.CONTENT_TYPES, *(writer.MAP_TYPES if self.has_positions else ())]


exports: dict[str, Export] = {}


def register(export: Export) -> None:
    exports[export.name] = export


def export(
    actor: Actor, kind: str, filters: Mapping[str, str], file_format: str = "csv"
) -> Sequence[Sheet]:
    require_somewhere(actor, Action.EXPORT)
    if file_format not in exports[kind].formats:
        raise ValidationError(_("These records have no positions. Export them as CSV or Excel."))
    tidied = {name: tidy(text) for name, text in filters.items()}
    return exports[kind].sheets(Selection(actor, tidied, file_format in writer.MAP_TYPES))
