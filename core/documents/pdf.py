"""A document as a PDF. typst gets it as JSON, so no text of it can be taken for markup."""

import json
import logging
import shutil
import subprocess
import sys
import unicodedata
from dataclasses import asdict
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import BoundedSemaphore
from typing import Any, assert_never

from django.core.exceptions import ValidationError

from core.documents import blocks, photos
from core.documents.blocks import Block, Cell, Document
from core.documents.words import printed_today, word

logger = logging.getLogger(__name__)

_HERE = Path(__file__).parent
_PATIENCE_S = 300
_TYPESETTERS = BoundedSemaphore(2)  # a long report takes hundreds of MB while it is set


def write(document: Document) -> bytes:
    with _TYPESETTERS, TemporaryDirectory(prefix="caisson-pdf-") as name:
        folder = Path(name)
        data = json.dumps(_Manuscript(folder).of(document), ensure_ascii=False)
        (folder / "document.json").write_text(data, encoding="utf-8")
        shutil.copyfile(_HERE / "document.typ", folder / "document.typ")
        command = [sys.executable, "-P", str(_HERE / "typeset.py"), name]
        try:
            subprocess.run(command, check=True, capture_output=True, timeout=_PATIENCE_S)
        except subprocess.SubprocessError as error:
            logger.exception("typst failed: %s", getattr(error, "stderr", ""))
            raise ValidationError(word("not_typeset"), code="not_typeset") from error
        return (folder / "document.pdf").read_bytes()


class _Manuscript:
    """A document as the plain values that `document.typ` reads. Its photos go into `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._photos, self._lacks_glyphs = folder, 0, False

    def of(self, document: Document) -> dict[str, Any]:
        texts = ("title", "subject", "owner", "reference")
        data: dict[str, Any] = {name: self._text(getattr(document, name)) for name in texts}
        data |= {
            "chinese": document.language.startswith("zh"),
            "marks": [*map(self._text, document.marks)],
            "facts": self._block(document.facts),
            "sections": [
                {"title": self._text(section.title), "blocks": [*map(self._block, section.blocks)]}
                for section in document.sections
            ],
            "colours": blocks.LEVEL_COLOURS,
            "words": {
                "page": word("page"),
                "printed": printed_today(),
                "missing": word("missing_photo"),
                "lines": [word("name"), word("signature"), word("date")],
            },
        }
        if self._lacks_glyphs:
            note = blocks.Paragraph(word("missing_glyph"), "note")
            data["sections"][-1]["blocks"].append(self._block(note))
        return data

    def _block(self, block: Block) -> dict[str, Any]:
        text, cell = self._text, self._cell
        fields: dict[str, Any]
        match block:
            case blocks.Paragraph():
                fields = {"text": text(block.text), "style": block.style}
            case blocks.Facts():
                fields = {"pairs": [(text(label), cell(value)) for label, value in block.pairs]}
            case blocks.Tiles():
                fields = {
                    "tiles": [(text(t.label), cell(t.value), text(t.note)) for t in block.tiles]
                }
            case blocks.Strip():
                fields = {"places": [(text(place), asdict(badge)) for place, badge in block.places]}
            case blocks.Table():
                fields = {
                    "columns": [(text(c.label), c.width, c.align) for c in block.columns],
                    "rows": [[*map(cell, row)] for row in block.rows],
                    "total": [*map(cell, block.total)],
                    "is_register": block.is_register,
                }
            case blocks.Pictures():
                pictures = block.pictures
                fields = {
                    "pictures": [(self._file(p), text(p.title), text(p.caption)) for p in pictures]
                }
            case blocks.Signatures():
                fields = {"signers": [(text(role), text(name)) for role, name in block.signers]}
            case _:
                assert_never(block)
        return {"kind": type(block).__name__.lower(), **fields}

    def _cell(self, cell: Cell) -> Any:
        if isinstance(cell, blocks.Badge):
            return asdict(cell)
        return {"alarm": self._text(cell)} if isinstance(cell, blocks.Alarm) else self._text(cell)

    def _text(self, cell: Cell) -> str:
        text = blocks.shown(cell).replace("\r\n", "\n")
        printable = "".join(map(_printable, text))
        self._lacks_glyphs |= printable.count("[U+") > text.count("[U+")
        return printable

    def _file(self, picture: blocks.Picture) -> str | None:
        if not (photo := photos.printed(picture)):
            return None
        self._photos += 1
        path = self._folder / f"{self._photos}.jpg"
        path.write_bytes(photo.jpeg)
        return path.name


@lru_cache(maxsize=20_000)
def _printable(letter: str) -> str:
    """An empty box would lose a rare character of a name. Its number can be looked up."""
    if letter.isspace():
        return letter if letter == "\n" else " "
    if unicodedata.category(letter) in ("Cc", "Cf") or "VARIATION" in unicodedata.name(letter, ""):
        return ""
    return f"[U+{ord(letter):04X}]" if _shape(letter) == _shape("\uffff") else letter


def _shape(letter: str) -> tuple[Any, bytes]:
    return _font().getbbox(letter), bytes(_font().getmask(letter))


@cache
def _font() -> Any:
    import pylopdf_fonts_zh_tw
    from PIL import ImageFont

    return ImageFont.truetype(
        pylopdf_fonts_zh_tw.sans_path(), layout_engine=ImageFont.Layout.BASIC, size=24
    )
