"""A document as a workbook: a sheet for each section, with numbers as numbers, ready to print."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from itertools import accumulate, pairwise
from math import ceil
from typing import Any, assert_never

from core.documents import blocks, photos
from core.documents.blocks import Alarm, Badge, Block, Cell, Document, Number, Section, shown
from core.documents.words import printed_today, word
from core.tables.writer import text_width

_PORTRAIT_PX, _LANDSCAPE_PX = 800, 1240
_GRID_PX = 10  # the blocks of a sheet share its columns, so their edges fall on a grid
_FRAME_PX = (384, 288)  # of a photo
_LONGEST_TEXT, _TALLEST_ROW_PT = 32_767, 409  # Excel's limits
_NAVY, _MUTED, _DANGER, _TINT = "#12344d", "#55646f", "#b3261e", "#eef2f5"
_RULED = {"border": 1, "border_color": "#b9c4cc"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": _NAVY},
    "heading": {"bold": True, "font_size": 12, "font_color": _NAVY},
    "plain": {},
    "note": {"font_color": _MUTED},
    "alarm": {"bold": True, "font_color": _DANGER, "bg_color": "#fdecea"},
    "header": _RULED | {"bold": True, "font_color": "white", "bg_color": _NAVY},
    "label": _RULED | {"font_color": _MUTED, "bg_color": _TINT},
    "cell": _RULED,
    "figure": _RULED | {"bold": True, "font_size": 16},
    "total": _RULED | {"bold": True, "bg_color": _TINT},
    "caption": _RULED | {"valign": "bottom"},
}


@dataclass
class _Box:
    value: Cell
    style: str
    width: float = 1  # relative to the others of its row
    align: str = "left"
    photo: photos.Print | None = None


@dataclass
class _Row:
    boxes: Sequence[_Box]
    room_pt: float = 0  # beyond what its text needs
    heads: int = 0  # of a register's header: how many rows are under it

    def edges(self, width_px: int) -> list[int]:
        ends = [0, *accumulate(box.width for box in self.boxes)]
        return [round(end / ends[-1] * width_px / _GRID_PX) * _GRID_PX for end in ends]


def write(document: Document) -> bytes:
    from xlsxwriter import Workbook

    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": f"{document.title} {document.reference}"})
        for section in document.sections:
            _Sheet(workbook, document, section).write()
    return content.getvalue()


class _Sheet:
    def __init__(self, workbook: Any, document: Document, section: Section) -> None:
        self._workbook, self._document = workbook, document
        self._page = workbook.add_worksheet(str(section.title))
        self._rows = list(_section_rows(document, section))
        self._is_wide = any(row.heads for row in self._rows)
        self._width_px = _LANDSCAPE_PX if self._is_wide else _PORTRAIT_PX
        self._edges = sorted({edge for row in self._rows for edge in row.edges(self._width_px)})
        self._formats: dict[tuple, Any] = {}

    def write(self) -> None:
        for column, (left, right) in enumerate(pairwise(self._edges)):
            self._page.set_column_pixels(column, column, right - left)
        for at, row in enumerate(self._rows):
            spans = list(zip(row.boxes, pairwise(row.edges(self._width_px)), strict=True))
            needed = max(_height_pt(box, right - left) for box, (left, right) in spans)
            self._page.set_row(at, min(needed + row.room_pt, _TALLEST_ROW_PT))
            for box, (left, right) in spans:
                self._write_box(at, box, left, right)
            if row.heads:
                self._page.autofilter(at, 0, at + row.heads, len(self._edges) - 2)
                self._page.freeze_panes(at + 1, 0)
                self._page.repeat_rows(at)
        self._set_up_printing()

    def _write_box(self, row: int, box: _Box, left_px: int, right_px: int) -> None:
        first, last = self._edges.index(left_px), self._edges.index(right_px) - 1
        page, style, value = self._page, self._format(box), box.value
        if last > first:
            page.merge_range(row, first, row, last, "", style)
        if isinstance(value, Badge) and value.mark.isdecimal():
            value = int(value.mark)
        if isinstance(value, int | Number):
            page.write_number(row, first, value if isinstance(value, int) else value.value, style)
        elif text := shown(value):
            if len(text) > _LONGEST_TEXT:
                cut = word("cut_short")
                text = text[: _LONGEST_TEXT - len(cut)] + cut
            page.write_string(row, first, text, style)
        else:
            page.write_blank(row, first, None, style)
        if photo := box.photo:
            scale = min(_FRAME_PX[0] / photo.width_px, _FRAME_PX[1] / photo.height_px)
            placed = {"x_scale": scale, "y_scale": scale, "y_offset": 6}
            placed["x_offset"] = (right_px - left_px - photo.width_px * scale) / 2
            image = {"image_data": BytesIO(photo.jpeg), "description": text.partition("\n")[0]}
            page.insert_image(row, first, "photo.jpg", placed | image)

    def _format(self, box: _Box) -> Any:
        own = {"font_size": 10, "text_wrap": True, "valign": "vcenter", "align": box.align}
        own |= _STYLES[box.style]
        if "border" in own and box.align == "left":
            own["indent"] = 1
        if isinstance(box.value, int | Number):  # smaller, rather than shown as ###
            own |= {"text_wrap": False, "shrink": True}
        match box.value:
            case Badge(level=level):
                fill, ink = blocks.LEVEL_COLOURS[level]
                own |= {"bg_color": fill, "font_color": ink, "bold": True, "align": "center"}
            case Alarm():
                own |= {"font_color": _DANGER, "bold": True}
            case Number(places=int(places), percent=percent):
                own["num_format"] = f"{0:.{places}f}{'%' if percent else ''}"
        key = tuple(own.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(own)
        return self._formats[key]

    def _set_up_printing(self) -> None:
        page, document = self._page, self._document
        page.hide_gridlines(2)
        page.set_paper(9)  # A4
        if self._is_wide:
            page.set_landscape()
        page.fit_to_pages(1, 0)
        page.set_margins(left=0.55, right=0.55, top=0.8, bottom=0.7)
        # "&" starts a code here, and a header holds 255 characters.
        marks = " · ".join(map(str, document.marks)).replace("&", "&&")
        reference = document.reference[:90].replace("&", "&&")
        page.set_header(f"&L{reference}&R&B&K{_DANGER[1:].upper()} {marks}")
        printed = printed_today()
        page.set_footer(f"&L{printed}&R" + word("page").format(page="&P", pages="&N"))


def _section_rows(document: Document, section: Section) -> Iterator[_Row]:
    is_first = section is document.sections[0]
    yield _line(document.title if is_first else section.title, "title")
    yield _line(
        f"{document.owner}\n{document.subject}" if is_first else document.reference, "plain"
    )
    if document.marks:
        yield _line(" · ".join(map(str, document.marks)), "alarm")
    front: list[Block] = [document.facts, blocks.Paragraph(section.title, "heading")]
    after_heading = False
    for block in (*front, *section.blocks) if is_first else section.blocks:
        if not after_heading:
            yield _Row([_Box(None, "plain")], room_pt=-10)
        yield from _rows(block)
        after_heading = isinstance(block, blocks.Paragraph) and block.style == "heading"


def _rows(block: Block) -> Iterator[_Row]:
    match block:
        case blocks.Paragraph():
            yield from (_line(text, block.style) for text in str(block.text).splitlines())
        case blocks.Facts():
            for pairs in _lines_of(block.pairs, 2, (None, None)):
                yield _Row([b for k, v in pairs for b in (_Box(k, "label"), _Box(v, "cell", 2))])
        case blocks.Tiles():
            for name, style in (("label", "label"), ("value", "figure"), ("note", "cell")):
                yield _Row([_Box(getattr(t, name), style, align="center") for t in block.tiles])
        case blocks.Strip():
            for places in _lines_of(block.places, 12, (None, None)):
                for cells in zip(*places, strict=True):
                    yield _Row([_Box(c, "cell" if c else "plain", align="center") for c in cells])
        case blocks.Table():
            yield from _table_rows(block)
        case blocks.Pictures():
            for pictures in _lines_of(block.pictures, 2, None):
                # Above its caption in one cell, so that a page cannot end between them.
                yield _Row([*map(_picture_box, pictures)], room_pt=_FRAME_PX[1] * 0.75 + 6)
        case blocks.Signatures():
            yield _Row([_Box(role, "total") for role, _name in block.signers])
            named = (f"{word('name')}    {name}".strip() for _role, name in block.signers)
            yield _Row([_Box(text, "caption") for text in named], room_pt=10)
            for key, room_pt in (("signature", 40), ("date", 10)):
                yield _Row([_Box(word(key), "caption") for _signer in block.signers], room_pt)
        case _:
            assert_never(block)


def _table_rows(table: blocks.Table) -> Iterator[_Row]:
    def boxes(cells: Iterable[Cell], style: str) -> list[_Box]:
        paired = zip(cells, table.columns, strict=True)
        return [_Box(cell, style, column.width, column.align) for cell, column in paired]

    header = boxes((column.label for column in table.columns), "header")
    yield _Row(header, 12, heads=len(table.rows)) if table.is_register else _Row(header)
    yield from (_Row(boxes(cells, "cell")) for cells in table.rows)
    if table.total:
        yield _Row(boxes(table.total, "total"))


def _picture_box(picture: blocks.Picture | None) -> _Box:
    if picture is None:
        return _Box(None, "plain")
    photo = photos.printed(picture)
    lines = (picture.title, picture.caption, "" if photo else word("missing_photo"))
    return _Box("\n".join(str(line) for line in lines if line), "caption", photo=photo)


def _line(text: Cell, style: str) -> _Row:
    return _Row([_Box(text, style)])


def _lines_of(items: Sequence[Any], count: int, filler: Any) -> Iterator[list[Any]]:
    for start in range(0, len(items), count):
        yield [*items[start : start + count], *[filler] * count][:count]


def _height_pt(box: _Box, width_px: int) -> float:
    """A spreadsheet does not fit a row to merged cells, so the lines are estimated."""
    size = _STYLES[box.style].get("font_size", 10)
    text = "" if isinstance(box.value, int | Number | Badge) else shown(box.value)
    letters = max(1, (width_px - 12) / (size * 0.7))
    lines = sum(ceil(text_width(line) / letters) or 1 for line in text.split("\n"))
    return lines * size * 1.4 + 4
