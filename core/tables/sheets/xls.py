"""The marks of an Excel 97-2003 workbook: BIFF records [MS-XLS] in a compound file [MS-CFB]."""

from collections.abc import Callable, Iterator, Sequence
from struct import iter_unpack, unpack_from

from core.tables.sheets import BUILT_IN_FORMATS, Damaged, Marks
from core.tables.sheets.formats import reading

_FORMULA, _EOF, _BOUNDSHEET, _MULRK, _XF = 0x0006, 0x000A, 0x0085, 0x00BD, 0x00E0
_NUMBER, _BOOLERR, _RK, _FORMAT, _BOF = 0x0203, 0x0205, 0x027E, 0x041E, 0x0809
_BIFF8 = b"\x00\x06"
_LAST_SECTOR = 0xFFFFFFFA
_MINI_SECTOR, _MINI_STREAM = 64, 4096


def marks(content: bytes) -> list[Marks]:
    """Those of each sheet, in the workbook's order."""
    stream = _workbook_stream(content)
    codes = dict(BUILT_IN_FORMATS)
    styles: list[int] = []
    starts: list[int] = []
    for kind, data in _records(stream, 0):
        if kind == _BOUNDSHEET:
            starts += unpack_from("<I", data)
        elif kind == _XF:
            styles += unpack_from("<H", data, 2)
        elif kind == _FORMAT:
            codes[unpack_from("<H", data)[0]] = _format_code(data, stream[4:6] == _BIFF8)
    used = (codes.get(number, "") for number in styles)
    formats = {style: code for style, code in enumerate(used) if reading(code)}
    return [_sheet_marks(stream, start, formats) for start in starts]


def _format_code(data: bytes, is_biff8: bool) -> str:
    if not is_biff8:
        return data[3:].decode("latin-1")
    return data[5:].decode("utf-16-le" if data[4] & 1 else "latin-1", "replace")


def _sheet_marks(stream: bytes, start: int, formats: dict[int, str]) -> Marks:
    found = Marks()
    for kind, data in _records(stream, start):
        if kind not in (_FORMULA, _BOOLERR, _NUMBER, _RK, _MULRK):
            continue
        row, column, style = unpack_from("<3H", data)
        if (kind == _BOOLERR and data[7]) or (
            kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff"
        ):
            found.valueless.append((row, column))
        elif formats:
            styles = iter_unpack("<H4x", data[4:-2]) if kind == _MULRK else [(style,)]
            found.formats += (
                ((row, place), formats[each])
                for place, (each,) in enumerate(styles, column)
                if each in formats
            )
    return found


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the substream that starts here, less those of the charts that lie inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<2H", stream, at)
        at += 4 + size
        depth += (kind == _BOF) - (kind == _EOF)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at - size : at]


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << unpack_from("<H", content, 0x1E)[0]
    directory_at, _, _, mini_table_at, _, more_at, more = unpack_from("<7I", content, 0x30)

    def sector(number: int) -> bytes:
        return content[(number + 1) * size : (number + 2) * size]

    table_sectors = _numbers(content[0x4C:0x200])
    for _each in range(min(more, len(content) // size)):
        *listed, more_at = _numbers(sector(more_at))
        table_sectors += listed
    table = _numbers(b"".join(sector(n) for n in table_sectors if n <= _LAST_SECTOR))
    entries = list(iter_unpack("<64s52xII4x", _chain(directory_at, table, sector)))
    for wanted in ("workbook", "book"):
        for name, start, length in entries:
            if name.decode("utf-16-le", "replace").partition("\0")[0].lower() != wanted:
                continue
            if length >= _MINI_STREAM:
                return _chain(start, table, sector)[:length]
            mini_table = _numbers(_chain(mini_table_at, table, sector))
            return _small_stream(start, mini_table, _chain(entries[0][1], table, sector))[:length]
    raise Damaged("no workbook stream")


def _small_stream(start: int, table: Sequence[int], held: bytes) -> bytes:
    return _chain(start, table, lambda n: held[n * _MINI_SECTOR : (n + 1) * _MINI_SECTOR])


def _chain(number: int, table: Sequence[int], sector: Callable[[int], bytes]) -> bytes:
    parts: dict[int, bytes] = {}
    while number <= _LAST_SECTOR:
        if number in parts:
            raise Damaged("a loop of sectors")
        parts[number], number = sector(number), table[number]
    return b"".join(parts.values())


def _numbers(data: bytes) -> list[int]:
    return list(unpack_from(f"<{len(data) // 4}I", data))
