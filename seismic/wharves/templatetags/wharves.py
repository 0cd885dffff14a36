from typing import Any

from django import template
from django.utils.html import format_html

from core.documents import blocks
from seismic.wharves import words
from seismic.wharves.choices import NUMERALS

register = template.Library()
register.filter("check_name", words.name_of)
register.filter("numeral", lambda grade: NUMERALS.get(grade, "—"))
register.filter(words.gap)
register.filter(words.members)


@register.filter
def kind_of(block: blocks.Block) -> str:
    return type(block).__name__.lower()


@register.filter
def as_cell(cell: blocks.Cell) -> Any:
    if isinstance(cell, blocks.Badge):
        return format_html('<span class="grade level-{} nowrap">{}</span>', cell.level, cell.mark)
    if isinstance(cell, blocks.Alarm):
        return format_html('<strong class="alarm">{}</strong>', cell.text)
    return blocks.shown(cell)


@register.filter
def beside(cells: Any, columns: Any) -> Any:
    return zip(cells, columns, strict=True)
