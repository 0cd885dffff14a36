"""Bytes to text: by a byte-order mark, as stated, as UTF-8, or as Big5 if it reads as Chinese.

No detector is asked: they take short Big5 files for Japanese.
"""

import codecs

from django.utils.translation import gettext as _

from core.tables.report import Report, UnreadableFile

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FIRST_RARE = b"\xc6\xa1"  # Big5 lists its 5,401 common characters before this
_FAMILIAR = frozenset("橋梁樑港堤路號隆灣雄蓮蘇")
_ENOUGH_TO_TELL = 16  # different characters


def decode(content: bytes, stated: str, report: Report) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if marked or stated:
        candidates = [marked or stated]
    elif b"\0" in content:  # UTF-16 with no mark: ASCII line ends and commas show the byte order
        start = content[:65536]
        candidates = ["utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"]
    else:
        candidates = ["utf-8", "cp950"]
    furthest = 0
    for name in candidates:
        try:
            text = content.decode(name)
        except UnicodeError as error:
            furthest = max(furthest, content.count(b"\n", 0, getattr(error, "start", 0)) + 1)
            continue
        if name == "cp950" and not stated:
            _vouch_for_big5(text, report)
        if "\0" not in text:
            return text.lstrip("\ufeff")
    cause = _(
        "This is not text in %(encodings)s. Save it as “CSV UTF-8”, or state its encoding "
        "(--encoding)."
    )
    raise UnreadableFile(cause % {"encodings": " / ".join(candidates)}, furthest or None)


def _vouch_for_big5(text: str, report: Report) -> None:
    letters = {letter for letter in set(text) if not letter.isascii()}
    if not _is_doubtful(letters):
        report.warn(_("Read as Big5 (cp950). If names look wrong, state the encoding."))
        return
    first = min(map(text.index, letters))
    cause = _(
        "The encoding is unclear: as Big5, this line has “%(text)s”. If that is right, state "
        "--encoding big5. If not, state another, such as cp949, gbk or cp1252."
    )
    sample = text[first : first + 12].splitlines()[0]
    raise UnreadableFile(cause % {"text": sample}, text.count("\n", 0, first) + 1)


def _is_doubtful(letters: set[str]) -> bool:
    """Whether these are what another code page turns into, when it is read as Big5.

    In Korean, Japanese and simplified Chinese pages, both bytes of a character are above 0xA0,
    where two in five of Big5's second bytes are below. Accented Latin becomes rare characters.
    """
    pairs = [letter.encode("cp950") for letter in letters]
    if 2 * sum(_FIRST_RARE <= pair < b"\xf9\xd6" for pair in pairs) > len(pairs):
        return True
    high = [pair for pair in pairs if pair[-1] > 0xA0]
    if len(pairs) >= _ENOUGH_TO_TELL:
        return len(high) > 0.95 * len(pairs)
    all_foreign = sum(pair[0] >= 0xB0 for pair in high) == len(pairs)
    return len(pairs) > 1 and all_foreign and 3 * len(letters & _FAMILIAR) < len(pairs)
