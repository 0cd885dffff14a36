"""A workbook on standard input to its pickled sheets, or `Damaged`, on standard output."""

import pickle
import sys
from contextlib import suppress
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.tables import sheets
from core.tables.sheets import Banner, Damaged, Marks, Merged, Valueless, Worksheet, ods, xls, xlsx
from core.tables.sheets.formats import reading


def main(memory: int, rows: int, columns: int, cells: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system can limit it
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    answer: list[Worksheet] | Damaged
    try:
        answer = _read(sys.stdin.buffer.read(), rows, columns, cells)
    except MemoryError:
        raise
    except Exception as error:  # each parser has errors of its own for damaged data
        if "limit exceeded" in str(error):  # calamine's own
            raise MemoryError from error
        answer = Damaged(str(error) or type(error).__name__)
    pickle.dump(answer, sys.stdout.buffer)


def _read(content: bytes, rows: int, columns: int, cells: int) -> list[Worksheet]:
    workbook = CalamineWorkbook.from_filelike(BytesIO(content))
    marks, found = _marks(content, workbook.sheet_names), []
    for entry in workbook.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(entry.name)
        if sheet.end is None:
            continue
        own = marks.get(entry.name, Marks())
        own.merged += sheet.merged_cell_ranges or ()
        height, width = (max(each) + 1 for each in zip(sheet.end, *own.valueless, strict=True))
        cells -= height * width
        if height > rows or width > columns or cells < 0:
            raise MemoryError
        values = _marked(sheet.to_python(skip_empty_area=False), own, height, width)
        found.append(Worksheet(entry.name, values, entry.visible != SheetVisibleEnum.Visible))
    return found


def _marks(content: bytes, names: list[str]) -> dict[str, Marks]:
    if content.startswith(sheets.OLE):
        return dict(zip(names, xls.marks(content), strict=True))
    with ZipFile(BytesIO(content)) as archive:
        return dict((ods if "content.xml" in archive.namelist() else xlsx).marks(archive))


def _marked(rows: list[list[Any]], marks: Marks, height: int, width: int) -> list[list[Any]]:
    rows += [[] for _missing in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for row, column in marks.valueless:
        rows[row][column] = Valueless(xlsx.address(row, column))
    for (row, column), number_format in marks.formats:
        number: Any = rows[row][column] if row < height and column < width else ""
        if type(number) in (int, float) and (shown := reading(number_format)):
            rows[row][column] = shown(number)
    for (top, left), (bottom, right) in marks.merged:
        is_wide = top == bottom < height and left < width and right - left >= min(2, width - 1)
        if is_wide and type(text := rows[top][left]) is str and rows[top].count("") == width - 1:
            rows[top][left] = Banner(text) if text else text
        for cells in rows[top + 1 : bottom + 1] if left < width else ():
            above = rows[top][left]
            cells[left] = above if isinstance(above, Merged) else Merged(above)
    return rows


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
